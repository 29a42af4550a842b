import { crc32 } from 'node:zlib'
import { formatSize, plural } from '@shared/display'
import { between, rangeEnd } from '@shared/range'
import type { Action } from '@shared/structure'
import { decoderFor } from '../../structure/decode'
import type { Decoder } from '../../structure/decoder'
import { indexedList, type Field, type FieldList } from '../../structure/field-list'
import { patchFix } from '../../structure/findings'
import { treeFacts } from '../../structure/inside'
import { zerosStart } from '../../structure/search'
import { sealWith } from '../media/checksums'
import { EntryCheck } from './check'
import {
  centralHeaders,
  endReach,
  findDirectory,
  localOffsetOf,
  locatorSize,
  type Directory,
} from './directory'
import { obstacle, openAction, quoted } from './extract'
import { reportLostDirectory, type Survey } from './lost-directory'
import * as zip from './records'
import { firstEntryOffset, localEntryAt } from './salvage'

function entryFacts({ name, method, flags, size }: zip.Header, actions: Action[]): Partial<Field> {
  if (name.endsWith('/')) return { meaning: 'Folder', actions }
  const how = zip.methods[method] ?? `Method ${method}`
  return {
    value: formatSize(size),
    meaning: flags & zip.flagBits.encrypted ? `${how}, encrypted` : how,
    actions,
  }
}

/** The scope reaches to whatever comes next, and `header` is the best account of the entry. */
function entry(d: Decoder, header: zip.Header, actions: Action[]): void {
  d.gapName = 'unused'
  d.onCut = 'quiet'
  if (!zip.startsWith(d, d.offset, 'local')) return
  const local = zip.entryHeader(d, 'local')
  const data = { offset: d.offset, length: Math.min(header.compressedSize, d.left) }
  const hasDescriptor = local.flags & zip.flagBits.descriptor
  const isStored = header.method === 0 && !obstacle(header)
  const follow = (offset: number): void => sealWith(d, { offset, length: 4 }, 'little', data, crc32)
  // Where a descriptor follows, the local header's CRC is usually blank.
  if (!hasDescriptor || local.crc !== 0) follow(local.offset + 14)
  if (header.offset !== local.offset) follow(header.offset + 16)
  d.bytes('data', data.length, () => ({ ...(isStored && treeFacts(d, data)), actions }))
  if (!hasDescriptor) return
  // A writer without ZIP64 leaves no room for wide sizes.
  const isWide = local.zip64 || (header.size >= zip.inZip64 && d.left >= 20)
  const descriptor = (d: Decoder): object => zip.descriptor(d, isWide)
  if (!d.probe(d.offset, descriptor, d.limit)) return
  follow(d.offset + (zip.startsWith(d, d.offset, 'descriptor') ? 4 : 0))
  d.group('descriptor', descriptor)
}

/** The central headers of an archive whose numbers wrap, by their offset. One read alone lacks the high bits. */
type Unwrapped = Map<number, zip.Header>

/** The tree has the entries in the order of their bytes, which need not be the directory's. */
function showEntries(d: Decoder, directory: Directory, unwrapped: Unwrapped): void {
  const centralAt = new Map<number, number>()
  for (const central of directory.isSpanned ? [] : centralHeaders(d, directory)) {
    const { offset } = central
    d.control.progress(offset - directory.offset, directory.length)
    const local = localOffsetOf(d, directory, central)
    if (directory.isWrapped) unwrapped.set(offset, central)
    if (local >= 0 && local < directory.offset && !centralAt.has(local)) centralAt.set(local, offset)
  }
  const locals = [...centralAt.keys()].sort((a, b) => a - b)
  const centrals = locals.map((local) => centralAt.get(local)!)
  centralAt.clear()
  const fieldAt = (index: number): Field => {
    const range = between(locals[index], locals[index + 1] ?? directory.offset)
    const header = unwrapped.get(centrals[index]) ?? zip.headerAt(d, centrals[index], 'central')!
    const actions = openAction(header, range.offset, header.offset)
    const children = (): FieldList => {
      const inner = decoderFor(d, range)
      inner.run((d) => entry(d, header, actions))
      return inner.toList()
    }
    return { name: zip.shownName(header.name), ...range, children, ...entryFacts(header, actions) }
  }
  d.bytes('Leading data', locals[0] ?? directory.offset)
  const list = indexedList(locals.length, (index) => locals[index], fieldAt)
  d.add({ ...between(d.offset, directory.offset), list })
}

function showDirectory(d: Decoder, directory: Directory, unwrapped: Unwrapped): void {
  d.gapName = 'Unreadable data'
  d.repeatToEnd((d) => {
    if (!zip.startsWith(d, d.offset, 'central')) return 'none'
    d.name = 'Cut header'
    const stored = zip.entryHeader(d, 'central')
    if (!d.showing) return
    const header = unwrapped.get(stored.offset) ?? stored
    const local = localOffsetOf(d, directory, header)
    const actions = local >= 0 && local < d.source.size ? openAction(header, local, header.offset) : []
    d.name = zip.shownName(header.name)
    d.describe(() => entryFacts(header, actions))
  })
}

function endRecord(d: Decoder): void {
  const { commentLength } = zip.endRecord(d)
  if (commentLength > d.left) {
    const fix = patchFix('Correct its length', [d.patch('commentLength', d.left)], {
      kind: 'salvage',
      note: 'The rest of the comment is lost.',
    })
    d.warning('comment', d.last, 'The archive comment is cut short.', d.hasError ? undefined : fix)
  }
  d.text('comment', Math.min(commentLength, d.left))
}

/** Zeros after an archive are what a download was padded with, or room that was set aside for it. */
function ending(d: Decoder, { end }: Directory): void {
  if (d.left === 0 || zerosStart(d, d.offset, d.limit) > d.offset) return d.finish('the end of the archive')
  d.bytes('Trailing data')
  const message = `The archive is padded with ${plural(d.last.length, 'zero byte')}`
  const note = 'The archive ends before them, and they hold nothing.'
  const fix = patchFix('Remove the zeros', [{ ...d.last, bytes: Buffer.alloc(0) }], { kind: 'proved', note })
  if (d.limit - end.offset <= endReach) return d.warning('zeros', d.last, `${message}.`, fix)
  // Here the archive cannot be opened until they go, so Fix All may remove them.
  const hidden = `${message}, so most tools do not find its directory.`
  d.error('zeros', d.last, hidden, { ...fix, dropsBytes: undefined })
}

function withDirectory(d: Decoder, directory: Directory, check: EntryCheck): void {
  const { end, end64, entries } = directory
  const unwrapped: Unwrapped = new Map()
  d.gapName = 'Unused data'
  if (d.showing) showEntries(d, directory, unwrapped)
  d.skip(directory.offset - d.offset)
  d.part(
    'Central directory',
    directory.length,
    (d) => (d.showing ? showDirectory(d, directory, unwrapped) : check.directory(directory)),
    () => ({ value: plural(entries, 'entry', 'entries') }),
  )
  d.skip((end64 ?? end.offset) - d.offset)
  if (end64 !== null) {
    d.part(
      'ZIP64 end record',
      end.offset - locatorSize - end64,
      (d) => (zip.endRecord64(d), d.text('comment')),
    )
    d.group('ZIP64 locator', zip.locator)
  }
  d.group('End record', endRecord)
  ending(d, directory)
}

function withoutDirectory(d: Decoder, check: EntryCheck): void {
  const survey: Survey = { whole: 0, damaged: [], end: 0, size: 0 }
  d.gapName = 'Unreadable data'
  d.bytes('Leading data', firstEntryOffset(d))
  d.repeatToEnd((d) => {
    const found = localEntryAt(d, d.offset)
    if (!found) return 'none'
    const { offset, length, truncated } = found
    const header = truncated ? { ...found.header, compressedSize: length } : found.header
    const actions = d.showing ? openAction(header, offset, null) : []
    const facts = (): Partial<Field> => entryFacts(header, actions)
    d.part(zip.shownName(header.name), length, (d) => d.showing && entry(d, header, actions), facts)
    if (!d.checking) return
    check.count(found.header)
    if (truncated) {
      survey.cut = header
      return d.error('cut', found, `The file is truncated within ${quoted(header)}.`)
    }
    if (!check.data.check(header, rangeEnd(header)) && survey.damaged.length < 0xffff)
      survey.damaged.push(header)
    survey.whole++
    survey.end = rangeEnd(found)
    survey.size += header.size
  })
  if (d.checking) reportLostDirectory(d, survey)
}

export function decodeZip(d: Decoder): void {
  const check = new EntryCheck(d)
  const directory = findDirectory(d)
  if (directory) withDirectory(d, directory, check)
  else withoutDirectory(d, check)
  d.report.headline = `${plural(check.totals.entries, 'entry', 'entries')}, ${formatSize(check.totals.size)}`
  d.report.summary = check.totals
}
