import { formatCount, formatSize, plural } from '@shared/display'
import { between, rangeEnd } from '@shared/range'
import type { Action } from '@shared/structure'
import { decoderFor } from '../../structure/decode'
import type { Decoder } from '../../structure/decoder'
import { indexedList, type Field, type FieldList } from '../../structure/field-list'
import { patchFix } from '../../structure/findings'
import { EntryCheck } from './check'
import { centralHeaders, findDirectory, locatorSize, type Directory } from './directory'
import { openAction, quoted } from './extract'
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
  d.bytes('data', Math.min(header.compressedSize, d.left), () => ({ actions }))
  if (!(local.flags & zip.flagBits.descriptor)) return
  const descriptor = (d: Decoder): object => zip.descriptor(d, local.zip64 || header.size >= zip.inZip64)
  if (d.probe(d.offset, descriptor, d.limit)) d.group('descriptor', descriptor)
}

/** The tree has the entries in the order of their bytes, which need not be the directory's. */
function showEntries(d: Decoder, directory: Directory): void {
  const centralAt = new Map<number, number>()
  for (const { offset, localOffset } of directory.isSpanned ? [] : centralHeaders(d, directory)) {
    d.control.progress(offset - directory.offset, directory.length)
    const local = localOffset + directory.shift
    if (local >= 0 && local < directory.offset && !centralAt.has(local)) centralAt.set(local, offset)
  }
  const locals = [...centralAt.keys()].sort((a, b) => a - b)
  const centrals = locals.map((local) => centralAt.get(local)!)
  centralAt.clear()
  const fieldAt = (index: number): Field => {
    const range = between(locals[index], locals[index + 1] ?? directory.offset)
    const header = zip.headerAt(d, centrals[index], 'central')!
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

function showDirectory(d: Decoder, { shift }: Directory): void {
  d.gapName = 'Unreadable data'
  d.repeatToEnd((d) => {
    if (!zip.startsWith(d, d.offset, 'central')) return 'none'
    d.name = 'Cut header'
    const header = zip.entryHeader(d, 'central')
    if (!d.showing) return
    const local = header.localOffset + shift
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
    d.warning('comment', d.last, 'The archive comment is cut short.', fix)
  }
  d.text('comment', Math.min(commentLength, d.left))
}

function withDirectory(d: Decoder, directory: Directory, check: EntryCheck): void {
  const { shift, end, end64, entries } = directory
  d.gapName = 'Unused data'
  if (d.showing) showEntries(d, directory)
  d.skip(directory.offset - d.offset)
  d.part(
    'Central directory',
    directory.length,
    (d) => (d.showing ? showDirectory(d, directory) : check.directory(directory)),
    () => ({ value: plural(entries, 'entry', 'entries') }),
  )
  if (shift > 0)
    d.info('shift', between(0, shift), `The archive starts ${plural(shift, 'byte')} into the file.`)
  if (shift < 0) {
    const fault = `The stored offsets are too large by ${formatCount(-shift)}`
    d.warning('shift', end, `${fault}, so bytes were lost before the directory.`)
  }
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
  d.finish('the end of the archive')
}

function withoutDirectory(d: Decoder, check: EntryCheck): void {
  const { size } = d.source
  let whole = 0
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
    if (truncated) return d.error('cut', found, `The file is truncated within ${quoted(header)}.`)
    check.data(header, rangeEnd(header))
    whole++
  })
  const canRebuild = whole > 0 && whole < 0xffff && Math.max(size, check.totals.size) < zip.inZip64
  d.error(
    'directory',
    between(size, size),
    `The central directory is missing or damaged, so most tools will not open this archive. ${plural(whole, 'whole entry', 'whole entries')} can be read without it.`,
    canRebuild
      ? {
          label: 'Rebuild the directory',
          kind: 'salvage',
          note: 'Any entry that is not whole is lost.',
          change: { owner: 'zip', name: 'rebuild' },
        }
      : undefined,
  )
}

export function decodeZip(d: Decoder): void {
  const check = new EntryCheck(d)
  const directory = findDirectory(d)
  if (directory) withDirectory(d, directory, check)
  else withoutDirectory(d, check)
  d.report.headline = `${plural(check.totals.entries, 'entry', 'entries')}, ${formatSize(check.totals.size)}`
  d.report.summary = check.totals
}
