import { formatSize } from '@shared/display'
import { between, rangeEnd, rangesOverlap, type ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { inside, openAction } from '../../structure/inside'
import { cpuName, cpus } from './names'
import { decodeThin, isThin } from './thin'

interface Slice extends ByteRange {
  name: string
  entry: ByteRange
}

const sliceLimit = 256

function architecture(d: Decoder, word: number): Slice {
  const name = cpuName(d.u32('cpuType', { hex: true, names: cpus }))
  d.u32('cpuSubtype', { hex: true })
  const [offset, length] = [d.uint('offset', word, { hex: true }), d.uint('size', word)]
  d.u32('alignment', { meaning: (power) => (power < 32 ? formatSize(2 ** power) : undefined) })
  if (word === 8) d.u32('reserved')
  d.describe(() => ({ value: name }))
  return { name, offset, length, entry: d.range }
}

function contents(d: Decoder, { name, offset, length: declared, entry }: Slice): void {
  const length = Math.min(declared, d.left)
  const title = `${name} slice`
  if (isThin(d.peek(4))) {
    const actions = [openAction('Open slice', { offset, length }, name)]
    // A cut slice already has its error.
    if (length === declared || d.showing)
      d.part(
        title,
        length,
        (d) => d.embed(length, decodeThin),
        () => ({ value: formatSize(declared), actions }),
      )
    return
  }
  if (length === declared && d.peek(8).toString('latin1') !== '!<arch>\n')
    d.problem(
      d.measuring ? 'error' : 'warning',
      'slice',
      entry,
      `The ${title} is neither a Mach-O file nor a static library.`,
    )
  inside(d, title, length, name, 'Open slice')
}

function decodeFat(d: Decoder): void {
  const word = d.peek(4)[3] === 0xbf ? 8 : 4
  d.gapName = 'Padding'
  const slices = d.group('Fat header', (d) => {
    d.called = 'its fat header'
    d.u32('magic', { hex: true })
    const count = Math.min(d.u32('architectureCount', { min: 1, max: sliceLimit }), sliceLimit)
    return Array.from({ length: count }, () => d.group('Architecture', (d) => architecture(d, word)))
  })
  const taken: ByteRange[] = [d.range]
  for (const slice of slices) {
    const over = rangeEnd(slice) - d.limit
    if (over > 0)
      d.error(
        'outside',
        slice.entry,
        `The ${slice.name} slice ends ${formatSize(over)} past the end of the file, which may be truncated.`,
      )
    if (taken.some((range) => rangesOverlap(range, slice)))
      d.error('overlap', slice.entry, `The ${slice.name} slice overlaps the header or another slice.`)
    else if (slice.offset < d.limit) d.at(slice.offset, (d) => contents(d, slice))
    taken.push(slice)
  }
  const machines = slices.map(({ name }) => name)
  d.report.headline = machines.join(', ')
  d.report.summary = { architectures: slices.length, machines }
  if (d.hasError) return
  const end = Math.max(...taken.map(rangeEnd))
  d.markEnd(end)
  if (end < d.limit)
    d.warning(
      'trailing',
      between(end, d.limit),
      `The file goes on for ${formatSize(d.limit - end)} after its last slice.`,
    )
}

export const decodeMachO = (d: Decoder): void =>
  /^cafebab[ef]/.test(d.peek(4).toString('hex')) ? decodeFat(d) : decodeThin(d)
