import { join, le16, le32 } from './formats'

const corners = Buffer.from(Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1.5, 0).buffer)

/** One triangle. `image` is stored in a view of its own. */
export function makeGlb({ image = Buffer.alloc(4) as Buffer, indices = [0, 1, 2], more = {} } = {}) {
  const data = join(corners, le16(...indices, 0), image, Buffer.alloc(-image.length & 3))
  const text = JSON.stringify({
    asset: { version: '2.0', generator: 'a "test", [1]' },
    meshes: [{ primitives: [{ attributes: { POSITION: 0 }, indices: 1 }] }],
    images: [{ bufferView: 2, mimeType: 'image/jpeg' }],
    accessors: [
      { bufferView: 0, componentType: 5126, type: 'VEC3', count: 3 },
      { bufferView: 1, componentType: 5123, type: 'SCALAR', count: 3 },
    ],
    bufferViews: [
      { buffer: 0, byteLength: 36 },
      { buffer: 0, byteOffset: 36, byteLength: 6 },
      { buffer: 0, byteOffset: 44, byteLength: image.length },
    ],
    buffers: [{ byteLength: data.length }],
    ...more,
  })
  const json = text + ' '.repeat(-text.length & 3)
  const chunks = join(le32(json.length), 'JSON', json, le32(data.length), 'BIN\0', data)
  return join('glTF', le32(2, 12 + chunks.length), chunks)
}

export const plyHeader = (form: string, vertices = 3) =>
  `ply\nformat ${form} 1.0\nelement vertex ${vertices}\nproperty float x\nproperty float y\nproperty float z\n` +
  'element face 1\nproperty list uchar int vertex_indices\nend_header\n'

export const makePly = (vertices: Buffer = corners, face = [0, 1, 2]) =>
  join(plyHeader('binary_little_endian', vertices.length / 12), vertices, [face.length], le32(...face))

export const makeTextPly = (face = '3 0 1 2') => join(plyHeader('ascii'), `0 0 0\n1 0 0\n0 1.5 0\n${face}\n`)
