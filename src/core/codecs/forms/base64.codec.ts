import type { Content } from '../../bytes/content'
import type { Sink } from '../../bytes/sink'
import type { Control } from '../../jobs/job'
import type { Codec } from '../codec'
import { identifyHere } from '../identify-here'
import { base64Reader } from '../readers/base64'
import { dataUrlReader } from '../readers/data-url'
import { blocks } from '../streams/blocks'

interface Layout {
  alphabet: 'base64' | 'base64url'
  wrap: number
  blockSize: number
}

/** Small enough for its string to die young and stay in the processor's cache. */
const largestBlock = 48 * 1024

function writeBase64(
  source: Content,
  sink: Sink,
  control: Control,
  { alphabet, wrap, blockSize }: Layout,
): void {
  const room = (largestBlock / 3) * 4
  // The digits go to the last third, and move to the front line by line.
  const buffer = Buffer.allocUnsafeSlow(3 * room)
  let column = 0
  for (const { bytes: block } of blocks(source, control, blockSize, 3)) {
    for (let from = 0; from < block.length; from += largestBlock) {
      let at = 2 * room
      const end = at + buffer.write(block.toString(alphabet, from, from + largestBlock), at, 'latin1')
      if (wrap === 0) {
        sink.write(buffer.subarray(at, end))
        continue
      }
      let used = 0
      while (at < end) {
        const count = Math.min(wrap - column, end - at)
        buffer.copyWithin(used, at, (at += count))
        used += count
        column = (column + count) % wrap
        if (column === 0) buffer[used++] = 0x0a
      }
      sink.write(buffer.subarray(0, used))
    }
  }
  if (column > 0) sink.write(Uint8Array.of(0x0a))
}

function base64Size(count: number, { alphabet, wrap }: Omit<Layout, 'blockSize'>): number {
  const digits = alphabet === 'base64' ? 4 * Math.ceil(count / 3) : Math.ceil((4 * count) / 3)
  return digits + (wrap > 0 ? Math.ceil(digits / wrap) : 0)
}

const base64Form = (alphabet: Layout['alphabet'], label: string, order: number, wrap: number): Codec => ({
  id: alphabet,
  label,
  group: 'Bytes',
  order,
  extension: 'b64',
  options: { wrap },
  reader: base64Reader,
  size: (source, options) => base64Size(source.size, { ...options, alphabet }),
  encode: (source, sink, control, options) => writeBase64(source, sink, control, { ...options, alphabet }),
})

async function dataUrlStart(source: Content): Promise<string> {
  const { mime, encoding } = await identifyHere(source)
  const charset =
    encoding && mime.startsWith('text/') && !/ascii/i.test(encoding) ? `;charset=${encoding}` : ''
  return `data:${mime}${charset};base64,`
}

const dataUrl: Codec = {
  id: 'data-url',
  label: 'Data URL',
  group: 'Bytes',
  order: 150,
  extension: 'txt',
  reader: dataUrlReader,
  size: async (source) =>
    (await dataUrlStart(source)).length + base64Size(source.size, { alphabet: 'base64', wrap: 0 }),
  async encode(source, sink, control, { blockSize }) {
    sink.write(Buffer.from(await dataUrlStart(source)))
    writeBase64(source, sink, control, { alphabet: 'base64', wrap: 0, blockSize })
  },
}

export default [
  base64Form('base64', 'Base64', 130, 76),
  base64Form('base64url', 'Base64url', 140, 0),
  dataUrl,
]
