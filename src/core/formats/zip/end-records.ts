import { formatCount, plural } from '@shared/display'
import { between, rangeEnd, type ByteRange } from '@shared/range'
import type { Fix } from '@shared/structure'
import type { Decoder } from '../../structure/decoder'
import { patchFix } from '../../structure/findings'
import { isOneByte } from '../../structure/integers'
import { patchAt } from './accounts'
import { locatorSize, type Directory } from './directory'

/** What reading the whole directory has shown. `shift` is that of the entries. */
interface Found {
  entries: number
  shift: number
  canWiden: boolean
}

interface Fault {
  record: string
  name: string
  place: ByteRange
  stored: number
  value: number
}

/** What a ZIP64 end record with no extension gives as its size. */
const plainEnd64 = 44

/** Each field of a record in order, from `offset` on, with its size and the value that it should have. */
type Fields = [name: string, size: number, value?: number][]

function faultsIn({ reader }: Decoder, record: string, offset: number, fields: Fields): Fault[] {
  return fields.flatMap(([name, length, value]) => {
    const place = { offset: (offset += length) - length, length }
    const stored = reader.uint(place.offset, length, true)
    // A value that does not fit is all ones, or, from a writer without ZIP64, wraps.
    const isRight = value === undefined || stored === value % 256 ** length
    const isCapped = stored === 256 ** length - 1 && value! >= stored
    return isRight || isCapped ? [] : [{ record, name, place, stored, value }]
  })
}

function findFaults(d: Decoder, directory: Directory, { entries, shift }: Found): Fault[] {
  const { end, end64, offset, length } = directory
  const totals = (disk: number, count: number, place: number): Fields => [
    ['disk', disk, 0],
    ['directoryDisk', disk, 0],
    ['entriesOnDisk', count, entries],
    ['entries', count, entries],
    ['directorySize', place, length],
    ['directoryOffset', place, offset - shift],
  ]
  const narrow = faultsIn(d, 'end record', end.offset + 4, totals(2, 2, 4))
  if (end64 === null) return narrow
  const locator = end.offset - locatorSize
  return [
    ...faultsIn(d, 'ZIP64 end record', end64 + 4, [
      ['recordSize', 8, locator - end64 - 12],
      ['versions', 4],
      ...totals(4, 8, 8),
    ]),
    ...faultsIn(d, 'ZIP64 locator', locator + 4, [
      ['disk', 4, 0],
      ['endRecordOffset', 8, end64 - shift],
      ['disks', 4, 1],
    ]),
    ...narrow.filter(({ stored, place }) => stored !== 256 ** place.length - 1),
  ]
}

function reportShift(d: Decoder, { end }: Directory, shift: number): void {
  if (shift > 0)
    d.info('shift', between(0, shift), `The archive starts ${plural(shift, 'byte')} into the file.`)
  if (shift >= 0) return
  const fault = `The stored offsets are too large by ${formatCount(-shift)}`
  d.warning('shift', end, `${fault}, so bytes were lost before the directory.`)
}

const widening: Fix = {
  label: 'Rewrite the directory as ZIP64',
  kind: 'proved',
  note: "Each entry's local header is found at its full offset.",
  change: { owner: 'zip', name: 'widen' },
}

/** Holds the end records against the directory that they describe. */
export function checkEndRecords(d: Decoder, directory: Directory, found: Found): void {
  if (directory.isSpanned) return
  reportShift(d, directory, found.shift)
  const gap = between(rangeEnd(directory), directory.end64 ?? directory.end.offset)
  // Only a digital signature may come between.
  if (gap.length > 0 && d.reader.bytes(gap.offset, 4).toString('latin1') !== 'PK\x05\x05')
    d.error(
      'gap',
      gap,
      `The directory's stated size ends ${plural(gap.length, 'byte')} before the end record.`,
    )
  const faults = findFaults(d, directory, found)
  // Both counts agree with each other, and so may be right about entries that the directory has lost.
  const isLacking =
    faults.filter(({ name, stored, value }) => /^entries/.test(name) && stored > value).length > 1
  // Bytes that were added to a record move its later fields, and what follows it.
  const hasGrown = faults.some(({ name, stored }) => name === 'recordSize' && stored === plainEnd64)
  const isLast = rangeEnd(directory.end) === d.source.size || faults.every(({ name }) => name === 'disks')
  const isProved = !d.hasError && !isLacking && !hasGrown && isLast
  for (const { record, name, place, stored, value } of faults) {
    const note = 'The directory reads whole, and every entry is where it says.'
    const allOnes = 256 ** place.length - 1
    const wasAllOnes =
      record === 'end record' &&
      directory.end64 !== null &&
      isOneByte(stored ^ allOnes) &&
      !isOneByte(stored ^ value)
    const patch = patchAt(place, wasAllOnes ? allOnes : Math.min(value, allOnes))
    const fix = isProved ? patchFix(`Correct the ${record}`, [patch], { kind: 'proved', note }) : undefined
    if (name === 'disks' && stored === 0) {
      const message =
        'The ZIP64 locator counts 0 disks and not 1, as OneDrive writes it. Some tools refuse that.'
      d.warning('disks', place, message, fix)
    } else if (name === 'entries') {
      const stated = `The ${record} counts ${plural(stored, 'entry', 'entries')}`
      d.error('count', place, `${stated}, but the directory holds ${formatCount(value)}.`, fix)
    } else if (name !== 'entriesOnDisk' || !isLacking) {
      const message = `The ${record}'s ${name} is ${formatCount(stored)}, but it should be ${formatCount(value)}.`
      d.error('end record', place, message, fix)
    }
  }
  if (!directory.isWrapped) return
  const message =
    'The offsets wrap at 4 GiB, as macOS writes a large archive without ZIP64. Many tools cannot open that.'
  d.warning('wrapped', directory.end, message, found.canWiden && !d.hasError ? widening : undefined)
}
