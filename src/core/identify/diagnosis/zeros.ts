import { formatOffset, plural } from '@shared/display'
import { between, rangeEnd, type ByteRange } from '@shared/range'
import type { Identity, Problem } from '@shared/structure'
import { chunksSync, readBytesSync } from '../../bytes/byte-source'
import type { Content } from '../../bytes/content'
import { SourceReader } from '../../bytes/source-reader'
import { binaryLayout, recordOffset, recordSize, recordsStart } from '../../formats/stl/binary/records'
import type { Control } from '../../jobs/job'
import { zerosStart } from '../../structure/search'
import { formatById } from '../../structure/registry'
import { undoing, type Diagnosis } from './mangling'
import { guess } from './proof'

// Zeros that a download, a crash or a failing disk left in place of data. Only formats in which the parser can tell
// are judged: in sound or in a program, zeros are as good as any other bytes.

const sectorSize = 512
const shortestTail = 64
/** The most that a format ends with, as a ZIP does. */
const ownZeros = 24
const blank = Buffer.alloc(sectorSize)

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

const startOfZeroTail = (source: Content, control: Control): number =>
  zerosStart({ reader: new SourceReader(source), control }, 0, source.size)

/** Each run of whole sectors of zeros that ends before `end`. */
function* zeroSectors(source: Content, end: number, control: Control): Generator<ByteRange> {
  let start = -1
  for (const { bytes, offset } of chunksSync(source, { offset: 0, length: end })) {
    control.progress(offset, end)
    for (let at = 0; at < bytes.length; at += sectorSize) {
      const last = at + sectorSize
      const isBlank = bytes[at] === 0 && bytes[last - 1] === 0 && blank.compare(bytes, at, last) === 0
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

function zeroTail(range: ByteRange): Diagnosis {
  const message =
    `The last ${plural(range.length, 'byte')} are zeros where data should be, as when a download reserves the ` +
    'whole size and then stops, or a crash cuts a write short. That data is lost: get the file again.'
  const fix = {
    label: 'Cut the zeros off',
    ...guess('The file is then cut short, and some of the zeros may have been its own.'),
    change: undoing([{ kind: 'wrapped', before: 0, after: range.length, label: 'ended with zeros' }]),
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
  { parser, encoding }: Identity,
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
    // Zeros behind a whole file are padding, which is the parser's to report.
    const isWhole =
      (extent && extent < tail + ownZeros) ||
      format.ending?.test(before.toString('latin1')) ||
      faults.some(({ offset, fix }) => parser === 'jpeg' && offset >= tail - 1 && fix?.kind === 'proved')
    // A file that is only cut within zeros of its own shows more of them just before.
    const isSparse = before.filter((byte) => byte === 0).length > before.length / 2
    if (!isWhole && !isSparse) return zeroTail(between(tail, source.size))
  }
  for (const run of zeroSectors(source, tail, control))
    if (fitsSectors(source, run, format.slack)) return zeroSector(run)
  return null
}
