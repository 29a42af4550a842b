import { chunksSync } from '../../bytes/byte-source'
import type { Codec } from '../codec'

export default {
  id: 'raw',
  label: 'Raw bytes',
  group: 'Bytes',
  order: 100,
  extension: 'bin',
  binary: true,
  size: (source) => source.size,
  encode(source, sink, control) {
    for (const { bytes, offset } of chunksSync(source)) {
      control.progress(offset, source.size)
      sink.write(bytes)
    }
  },
} satisfies Codec
