import { formatSize } from '@shared/display'
import { between } from '@shared/range'
import { inflateRange, zlibHeaderFault } from '../../bytes/inflate'
import type { Decoder } from '../../structure/decoder'
import { hexText } from '../../structure/integers'
import type { Output } from '../compressed/output'

/** The tree should come at once. Past this, it takes the file's last four bytes for the checksum. */
const treeLimit = 64 * 2 ** 20
const levels = { 0: 'Fastest', 1: 'Fast', 2: 'Default', 3: 'Best' }

function header(d: Decoder): boolean {
  const [method, flags] = d.peek(2)
  d.seal = (patches) => {
    const bytes = Buffer.from([method, flags])
    for (const patch of patches) bytes.set(patch.bytes, patch.offset)
    bytes[1] &= 0xe0
    bytes[1] += (31 - (bytes.readUInt16BE() % 31)) % 31
    return [{ offset: 0, length: 2, bytes }]
  }
  d.bits('window', 4, { meaning: (bits) => formatSize(256 << bits) })
  d.bits('method', 4, { names: { 8: 'Deflate' } })
  d.bits('level', 2, { names: levels })
  const hasDictionary = d.bits('hasDictionary', 1) === 1
  d.bits('headerCheck', 5)
  const fault = zlibHeaderFault(Buffer.from([method, flags]))
  if (fault && !fault.includes('dictionary')) d.error('header', d.range, `The header ${fault}.`)
  return hasDictionary
}

export function unwrapZlib(d: Decoder, output: Output): void {
  const data = (length: number): void =>
    d.bytes('compressedData', length, () => ({ actions: output.actions }))
  if (d.group('Header', header)) {
    d.u32('dictionaryId', { hex: true })
    output.giveUp(d, d.last, 'This needs a preset dictionary.')
    return d.bytes('compressedData')
  }
  const options = {
    limit: d.showing ? treeLimit : output.limit,
    control: d.control,
    sink: output,
    raw: false,
  }
  const { outcome, end, adler, reason, size } = inflateRange(d.reader, between(0, d.limit), options)
  if (outcome === 'cut' || outcome === 'corrupt') {
    const fault =
      outcome === 'cut'
        ? 'The file is truncated within its compressed data'
        : `The compressed data is damaged (${reason})`
    d.error(
      'data',
      { offset: Math.min(end, d.limit - 1), length: 1 },
      `${fault}. The first ${formatSize(size)} can be inflated.`,
    )
    return data(d.left)
  }
  if (outcome === 'capped') output.cap(d, end)
  data(Math.max(0, (adler?.position ?? (outcome === 'capped' ? d.limit : end) - 4) - d.offset))
  const stored = d.u32('adler32', { hex: true })
  if (adler) {
    const values = `it says ${hexText(stored)}, but the inflated data gives ${hexText(adler.computed)}`
    d.error('adler', d.last, `The data or its checksum is damaged: ${values}.`)
  }
  if (outcome === 'complete') d.finish('its checksum')
}
