import { expect, test } from 'vitest'
import { be32, join, makeJpeg } from '../../support/formats'
import { identified, inspected, opened, problemsOf, treeOf } from '../../support/inspecting'
import { makeGlb, makePly, makeTextPly, plyHeader } from '../../support/meshes'

const valuesOf = async (parser: string, bytes: Buffer, name: string) =>
  (await treeOf(parser, bytes)).filter((field) => field.name === name).map(({ value }) => value)

test('glTF shows its JSON, its vertices and its images in place', async () => {
  const glb = makeGlb({ image: makeJpeg() })
  expect(await valuesOf('glb', glb, 'generator')).toEqual(['a "test", [1]'])
  expect(await valuesOf('glb', glb, 'y')).toEqual(['0', '0', '1.5'])
  expect(await valuesOf('glb', glb, 'width')).toEqual(['64'])
  expect(await opened('glb', glb, 'View 2')).toEqual(makeJpeg())
})

test.each<[Parameters<typeof makeGlb>[0], string]>([
  [{ indices: [0, 1, 3] }, 'names vertex 3'],
  [{ more: { nodes: [{ mesh: 1 }] } }, 'nodes[0].mesh names an item'],
  [{ more: { buffers: [{ byteLength: 46 }] } }, 'bufferViews[2] does not fit'],
  [{ more: { buffers: [{ byteLength: 99 }] } }, 'the binary chunk does not hold'],
])('glTF with %j has an error', async (options, says) => {
  expect(await problemsOf(makeGlb(options))).toEqual([expect.stringContaining(says)])
})

test('the three forms of PLY give the same values', async () => {
  const big = join(
    plyHeader('binary_big_endian'),
    be32(0, 0, 0, 0x3f800000, 0, 0, 0, 0x3fc00000, 0),
    [3],
    be32(0, 1, 2),
  )
  const withReturns = join(makeTextPly().toString().replaceAll('\n', '\r\n'))
  for (const ply of [makePly(), big, makeTextPly(), withReturns]) {
    expect(await inspected(ply)).toMatchObject({ problems: [], summary: { vertices: 3, faces: 1 } })
    expect(await valuesOf('ply', ply, 'y')).toEqual(['0', '0', '1.5'])
    expect(await identified(ply, 'model.ply')).toEqual(await identified(ply))
  }
})

test.each([
  [makePly(undefined, [0, 1, 3]), 'names vertex 3'],
  [makeTextPly('3 0 1 x'), 'should be a number'],
  [makeTextPly('3 0 1'), 'truncated'],
  [makeTextPly('4000000000 0 1'), 'truncated'],
  [join(plyHeader('ascii', 9e14), '0 0 0\n'), 'truncated'],
])('a damaged PLY has an error (%#)', async (ply, says) => {
  expect(await problemsOf(ply)).toEqual([expect.stringMatching(`^error: .*${says}`)])
  await treeOf('ply', ply)
})
