import type { Content } from '../../bytes/content'
import type { Sink } from '../../bytes/sink'
import type { Control } from '../../jobs/job'
import { base64Kernel } from '../base64-kernel'
import { identifyHere, type Codec } from '../codec'
import { base64Reader } from '../readers/base64'
import { dataUrlReader } from '../readers/data-url'

interface Layout {
  alphabet: 'base64' | 'base64url'
  wrap: number
  blockSize: number
}

function writeBase64(
  source: Content,
  sink: Sink,
  control: Control,
  { alphabet, wrap, blockSize }: Layout,
): void {
  const { run, bytes, digits, lines } = base64Kernel()
  const [plus, slash] = Buffer.from(alphabet === 'base64' ? '+/' : '-_')
  const step = Math.min(bytes.length, 3 * Math.ceil(blockSize / 3))
  let column = 0
  for (let offset = 0; offset < source.size; offset += step) {
    control.progress(offset, source.size)
    const size = source.readSync(bytes.subarray(0, step), offset)
    const groups = Math.floor(size / 3)
    run.encode(groups, plus, slash)
    const count = 4 * groups + digits.write(bytes.toString(alphabet, 3 * groups, size), 4 * groups)
    sink.write(wrap === 0 ? digits.subarray(0, count) : lines.subarray(0, run.wrap(count, wrap, column)))
    if (wrap > 0) column = (column + count) % wrap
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
