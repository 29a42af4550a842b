import { formatSize, plural, printable } from '@shared/display'
import { between, rangeEnd, type ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { openAction } from '../../structure/inside'
import { directory, fontSum, sumOf, withChecksums, type Table } from './directory'
import { nameRecords, nameText } from './names'
import { bodies, purposes, type Facts } from './tables'

const fontLimit = 256
const headMagic = 0x5f0f3cf5

class Font {
  readonly facts: Facts

  constructor(
    private readonly d: Decoder,
    readonly tables: Table[],
    private readonly place: ByteRange,
  ) {
    const hasLongOffsets = this.number('head', 50) === 1
    const size = hasLongOffsets ? 4 : 2
    const glyphs = this.number('maxp', 4)
    const loca = this.whole('loca')
    this.facts = {
      glyphs,
      hasLongOffsets,
      metrics: this.number('hhea', 34),
      located: Math.min(glyphs, Math.floor((loca?.length ?? 0) / size) - 1),
      glyphAt: (index) => d.reader.uint(loca!.offset + index * size, size, false) * (hasLongOffsets ? 1 : 2),
    }
  }

  /** A table that the file holds all of. */
  whole(tag: string): Table | undefined {
    return this.tables.find((table) => table.tag === tag && rangeEnd(table) <= this.d.limit)
  }

  /** Zero if it is not there. */
  number(tag: string, at: number, size = 2): number {
    const table = this.whole(tag)
    return table && at + size <= table.length ? this.d.reader.uint(table.offset + at, size, false) : 0
  }

  /** In American English where there is a choice. */
  name(id: number): string | null {
    const table = this.whole('name')
    const records =
      (table && this.d.probe(table.offset, nameRecords, rangeEnd(table)))?.filter(
        (record) => record.id === id,
      ) ?? []
    const record = records.find(({ language }) => language === 0x409) ?? records[0]
    return record ? printable(nameText(this.d, record).slice(0, 256)) : null
  }

  /** Fonts in documents leave out many tables and bend the rest, so only what no reader survives is an error. */
  check(): void {
    const { d, facts } = this
    const head = this.whole('head') ?? this.whole('bhed')
    const doubt = d.measuring ? 'error' : 'warning'
    if (!head || !this.whole('maxp')) {
      d.report.caveats = [
        { ...this.place, severity: 'info', message: 'No glyph can be drawn.', stopsReaders: true },
      ]
      return d.problem(doubt, 'required', this.place, `The font has no "${head ? 'maxp' : 'head'}" table.`)
    }
    if (head.length < 54) return d.error('head', head.entry, 'The font header should take 54 bytes.')
    if (this.number(head.tag, 12, 4) !== headMagic)
      d.problem(
        doubt,
        'magic',
        { offset: head.offset + 12, length: 4 },
        "The font header's magic number is wrong.",
      )
    if (this.number(head.tag, 18) === 0)
      d.error('units', { offset: head.offset + 18, length: 2 }, 'The font has 0 units to the em.')
    const [hmtx, loca, glyf] = ['hmtx', 'loca', 'glyf'].map((tag) => this.whole(tag))
    if (hmtx && hmtx.length < 2 * (facts.metrics + facts.glyphs))
      d.warning('metrics', hmtx.entry, `"hmtx" is too short for ${plural(facts.glyphs, 'glyph')}.`)
    if (!loca || !glyf) return
    if (facts.located < facts.glyphs)
      d.warning('locations', loca.entry, `"loca" is too short for ${plural(facts.glyphs, 'glyph')}.`)
    const size = facts.hasLongOffsets ? 4 : 2
    for (let index = 0; index < facts.located; index++) {
      const end = facts.glyphAt(index + 1)
      if (end < facts.glyphAt(index) || end > glyf.length)
        d.warning(
          'glyph',
          { offset: loca.offset + size * index, length: 2 * size },
          `Glyph ${index} ends before it starts, or past the end of "glyf".`,
        )
    }
  }
}

/** Gives the offset of each font's directory, and where a signature ends. */
function collection(d: Decoder): { starts: number[]; end: number } {
  d.called = 'its header'
  d.magic('signature', 'ttcf')
  const version = d.u32('version', { hex: true })
  const length = Math.min(d.u32('fontCount', { min: 1 }), fontLimit + 1)
  if (length > fontLimit) d.info('fonts', d.last, `Only the first ${fontLimit} fonts are read.`)
  const starts = Array.from({ length }, () => d.u32('fontOffset', { hex: true })).slice(0, fontLimit)
  const isSigned = version >= 0x20000 && length <= fontLimit && d.tag('signatureTag', 4) === 'DSIG'
  return { starts, end: isSigned ? d.u32('signatureLength') + d.u32('signatureOffset', { hex: true }) : 0 }
}

function checkSums(d: Decoder, tables: Table[], head: Table | undefined, end: number): void {
  let isSound = true
  let budget = 4 * d.limit
  for (const table of tables) {
    if ((budget -= table.length) < 0)
      return d.warning(
        'overlap',
        table.entry,
        'The tables overlap so much that no more checksums are checked.',
      )
    const sum = sumOf(d, table)
    const adjustment =
      /^(head|bhed)$/.test(table.tag) && table.length >= 12 ? d.reader.uint(table.offset + 8, 4, false) : 0
    // Writers differ on whether the header's own sum takes in the adjustment.
    if (table.checksum === (sum - adjustment) >>> 0 || table.checksum === sum) continue
    isSound = false
    d.warning('checksum', table, `The table "${table.tag}" does not match its checksum.`)
  }
  if (isSound && head && head.length >= 12 && sumOf(d, between(0, end)) !== fontSum)
    d.info(
      'adjustment',
      { offset: head.offset + 8, length: 4 },
      'The tables match their checksums, but the whole font does not match its own. Few programs look at that.',
    )
}

function showTable(d: Decoder, table: Table, facts: Facts): void {
  const range = between(table.offset, Math.min(rangeEnd(table), d.limit))
  if (range.length === 0) return
  const { tag } = table
  const body = bodies.get(tag)
  const own = {
    value: formatSize(table.length),
    meaning: Object.hasOwn(purposes, tag) ? purposes[tag] : undefined,
    actions: [openAction('Open table', range, tag)],
  }
  if (body)
    d.at(range.offset, (d) =>
      d.part(
        tag,
        range.length,
        (d) => body(d, facts),
        () => own,
      ),
    )
  else d.add({ name: tag, ...range, ...own })
}

export function decodeFont(d: Decoder): void {
  d.gapName = 'Padding'
  const isCollection = d.peek(4).toString('latin1') === 'ttcf'
  const { starts, end: signatureEnd } = isCollection
    ? d.group('Collection header', collection)
    : { starts: [0], end: 0 }
  const fonts = starts.flatMap(
    (start, index) =>
      d.at(
        start,
        (inner) =>
          new Font(
            d,
            inner.group(isCollection ? `Font ${index}` : 'Table directory', directory),
            inner.range,
          ),
      ) ?? [],
  )
  // The fonts of a collection share tables.
  const distinct = new Map<string, [Table, Font]>()
  let end = Math.max(d.offset, Math.min(signatureEnd, d.limit))
  for (const font of fonts)
    for (const table of font.tables)
      distinct.set(`${table.tag} ${table.offset} ${table.length}`, [table, font])
  for (const [table, { facts }] of distinct.values()) {
    const over = table.length > 0 ? rangeEnd(table) - d.limit : 0
    if (over > 0)
      d.error(
        'outside',
        table.entry,
        `The table "${table.tag}" ends ${formatSize(over)} past the end of the file, which may be truncated.`,
      )
    end = Math.max(end, rangeEnd(table.entry), table.length > 0 ? rangeEnd(table) : 0)
    if (d.showing) showTable(d, table, facts)
  }
  d.seal = (patches) =>
    withChecksums(
      d,
      fonts.flatMap(({ tables }) => tables),
      isCollection,
      patches,
    )
  const [first] = fonts
  if (!first) return
  if (d.checking) {
    const [family, style] = [first.name(1), first.name(2)]
    const glyphs = first.whole('maxp') ? first.facts.glyphs : null
    d.report.headline = isCollection
      ? plural(starts.length, 'font')
      : [[family, style].join(' ').trim(), glyphs && plural(glyphs, 'glyph')].filter(Boolean).join(', ')
    d.report.summary = {
      tables: first.tables.length,
      glyphs,
      unitsPerEm: first.number('head', 18) || null,
      family,
      style,
      ...(isCollection && { fonts: starts.length }),
    }
  }
  if (d.hasError || end > d.limit) return
  const padding = d.reader.bytes(end, -end & 3)
  if (!padding.some(Boolean)) end += padding.length
  if (d.checking) for (const font of fonts) font.check()
  if (d.checking && !d.measuring)
    checkSums(
      d,
      Array.from(distinct.values(), ([table]) => table),
      isCollection ? undefined : first.whole('head'),
      end,
    )
  d.offset = end
  d.finish('its last table')
}
