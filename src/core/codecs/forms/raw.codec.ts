import type { Codec } from '../codec'
import { blocks } from '../streams/blocks'

export default {
  id: 'raw',
  label: 'Raw bytes',
  group: 'Bytes',
  order: 100,
  extension: 'bin',
  binary: true,
  size: (source) => source.size,
  encode(source, sink, control, { blockSize }) {
    for (const { bytes } of blocks(source, control, blockSize)) sink.write(bytes)
  },
  reader: {
    id: 'raw',
    label: 'raw bytes, unchanged',
    recognise: () => null,
    decode(text, out) {
      for (const { bytes } of blocks(text.source, text.control, out.bytes.length)) out.write(bytes)
    },
  },
} satisfies Codec
