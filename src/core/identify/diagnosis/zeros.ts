import { formatOffset, plural } from '@shared/display'
import { between, rangeEnd, type ByteRange } from '@shared/range'
import type { Identity, Problem } from '@shared/structure'
import { chunkSize, chunksSync, readBytesSync } from '../../bytes/byte-source'
import type { Content } from '../../bytes/content'
import { binaryLayout, recordOffset, recordSize, recordsStart } from '../../formats/stl/binary/records'
import type { Control } from '../../jobs/job'
import { formatById } from '../../structure/registry'
import { undoing, type Diagnosis } from './mangling'
import { guess, proved, worstOf } from './proof'

// Zeros that a download, a crash or a failing disk left in place of data. Only formats in which the parser can tell
// are judged: in sound or in a program, zeros are as good as any other bytes.

const sectorSize = 512
const shortestTail = 64
const blank = Buffer.alloc(chunkSize)

/** For each format: how it ends, less its last zeros, and how many zeros of its own may border on a sector. */
/* eslint-disable no-control-regex */
const formats: Record<string, { ending?: RegExp; slack: number }> = {
  png: { ending: /IEND[^]{0,4}$/, slack: 3 },
  jpeg: { ending: /\xff\xd9$|SEFT$/, slack: 3 },
  gif: { ending: /\0;$/, slack: 3 },
  zip: { ending: /PK\x05\x06[^]{13,}$/, slack: 12 },
  gzip: { slack: 3 },
}
/* eslint-enable no-control-regex */

/** Where the zeros at the end start. */
function startOfZeroTail(source: Content, control: Control): number {
  for (let end = source.size, step = 4096; end > 0; end -= step, step = chunkSize) {
    control.progress(source.size - end, source.size)
    const start = Math.max(0, end - step)
    const bytes = readBytesSync(source, start, end - start)
    if (!bytes.equals(blank.subarray(0, bytes.length))) return start + bytes.findLastIndex(Boolean) + 1
  }
  return 0
}

/** Each run of whole sectors of zeros that ends before `end`. */
function* zeroSectors(source: Content, end: number, control: Control): Generator<ByteRange> {
  let start = -1
  for (const { bytes, offset } of chunksSync(source, { offset: 0, length: end })) {
    control.progress(offset, end)
    for (let at = 0; at < bytes.length; at += sectorSize) {
      const last = at + sectorSize
      const isBlank =
        bytes[at] === 0 && bytes[last - 1] === 0 && blank.compare(bytes, at, last, 0, sectorSize) === 0
      if (isBlank && start < 0) start = offset + at
      if (isBlank || start < 0) continue
      yield between(start, offset + at)
      start = -1
    }
  }
}

/** Data has runs of zeros too, but they do not start and stop with the sectors. */
const fitsSectors = (source: Content, run: ByteRange, slack: number): boolean =>
  [run.offset - slack - 1, rangeEnd(run)].every((at) =>
    readBytesSync(source, Math.max(0, at), slack + 1).some(Boolean),
  )

const trimming = (after: number): ReturnType<typeof undoing> =>
  undoing([{ kind: 'wrapped', before: 0, after, label: 'padded with zeros' }])

function padded(name: string, range: ByteRange): Diagnosis {
  const zeros = plural(range.length, 'zero byte')
  const fix = {
    label: `Remove ${zeros}`,
    ...proved('What comes before them is a whole, sound file.'),
    change: trimming(range.length),
  }
  const message = `The ${name} is whole, but is padded with ${zeros}, which keep programs from reading it.`
  return { headline: 'padded with zeros', problem: { severity: 'error', message, ...range, fix } }
}

function zeroTail(range: ByteRange): Diagnosis {
  const message =
    `The last ${plural(range.length, 'byte')} are zeros where data should be, as when a download reserves the ` +
    'whole size and then stops, or a crash cuts a write short. That data is lost: get the file again.'
  const fix = {
    label: 'Cut the zeros off',
    ...guess('The file is then cut short, and some of the zeros may have been its own.'),
    change: trimming(range.length),
  }
  return {
    headline: 'its end is zeros',
    isLocal: true,
    problem: { severity: 'error', message, ...range, fix },
  }
}

function zeroSector(range: ByteRange): Diagnosis {
  const message =
    `The ${plural(range.length, 'byte')} from ${formatOffset(range.offset)} are whole sectors of zeros where data ` +
    'should be, as a failing disk, a crash or an unfinished download leaves them. That data is lost: get the file again.'
  return { headline: 'a part is zeros', isLocal: true, problem: { severity: 'error', message, ...range } }
}

/** Any two triangles of nothing but zeros are a hole in a mesh. */
function diagnoseMesh(source: Content, control: Control): Diagnosis | null {
  const { declared } = binaryLayout(source)
  const end = Math.min(source.size, recordOffset(declared ?? 0))
  const tail = Math.max(recordsStart, startOfZeroTail(source, control))
  if (end - tail >= 2 * recordSize) return zeroTail(between(tail, source.size))
  for (const run of zeroSectors(source, end, control)) return zeroSector(run)
  return null
}

/** `problems` are those that the file's parser found. */
export async function diagnoseZeros(
  source: Content,
  { parser, name, encoding }: Identity,
  problems: Problem[],
  control: Control,
): Promise<Diagnosis | null> {
  const faults = problems.filter(({ severity }) => severity !== 'info')
  if (!parser || faults.length === 0) return null
  if (parser === 'stl' && !encoding) return diagnoseMesh(source, control)
  const format = parser === 'stl' ? { slack: 0, ending: /endsolid[^]*$/i } : formats[parser]
  if (!format || !faults.some(({ severity }) => severity === 'error' || parser === 'jpeg')) return null

  const tail = startOfZeroTail(source, control)
  if (source.size - tail >= shortestTail) {
    const extent = await formatById(parser).extent?.(source, control)
    const before = readBytesSync(source, Math.max(0, tail - 256), Math.min(tail, 256))
    if (extent && extent >= tail && extent < source.size) {
      const whole = source.slice({ offset: 0, length: extent })
      const isSound = (await worstOf(parser, whole, control)) === null
      if (isSound) return padded(name, between(extent, source.size))
    }
    const isWhole =
      (extent && extent < tail + 24 && parser !== 'jpeg') || format.ending?.test(before.toString('latin1'))
    // A file that is only cut within zeros of its own shows more of them just before.
    const isSparse = before.filter((byte) => byte === 0).length > before.length / 2
    if (!isWhole && !isSparse && !(extent && extent <= tail)) return zeroTail(between(tail, source.size))
  }
  for (const run of zeroSectors(source, tail, control))
    if (fitsSectors(source, run, format.slack)) return zeroSector(run)
  return null
}
