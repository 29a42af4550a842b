import type { Codec } from '../../../codecs/codec'
import type * as writers from './writers'

const form = (
  writer: keyof typeof writers,
  info: Pick<Codec, 'id' | 'label' | 'order' | 'extension' | 'binary'>,
): Codec => ({
  ...info,
  group: 'Mesh',
  parser: 'stl',
  encode: async (source, sink, control, { note }) =>
    (await import('./writers'))[writer]({ source, sink, control, note }),
})

export default [
  form('writeBinaryStl', {
    id: 'stl-binary',
    label: 'Binary STL',
    order: 900,
    extension: 'stl',
    binary: true,
  }),
  form('writeAsciiStl', { id: 'stl-ascii', label: 'ASCII STL', order: 901, extension: 'stl' }),
  form('writeObj', { id: 'obj', label: 'Wavefront OBJ', order: 902, extension: 'obj' }),
  form('writeCsv', { id: 'stl-csv', label: 'Triangles as CSV', order: 903, extension: 'csv' }),
]
