import { plural, printable } from '@shared/display'
import { UserError } from '@shared/errors'
import type { Decoder } from '../../structure/decoder'
import type { IntegerRule } from '../../structure/integers'

const nameIds: Record<number, string | undefined> = {
  ...[
    'Copyright',
    'Family',
    'Style',
    'Identifier',
    'Full name',
    'Version',
    'PostScript name',
    'Trademark',
    'Maker',
    'Designer',
    'Description',
    'Vendor URL',
    'Designer URL',
    'Licence',
    'Licence URL',
  ],
  16: 'Typographic family',
  17: 'Typographic style',
  19: 'Sample text',
}
export const platform: IntegerRule = { names: { 0: 'Unicode', 1: 'Macintosh', 3: 'Windows' } }

export interface NameRecord {
  id: number
  platform: number
  language: number
  offset: number
  length: number
}

export function nameRecords(d: Decoder): NameRecord[] {
  d.u16('version')
  const length = d.u16('count')
  const storage = d.start + d.u16('storageOffset')
  const record = (d: Decoder): NameRecord => {
    const found = {
      platform: d.u16('platform', platform),
      encoding: d.u16('encoding'),
      language: d.u16('language', { hex: true }),
      id: d.u16('nameId', { names: nameIds }),
    }
    d.name = nameIds[found.id] ?? `Name ${found.id}`
    return { ...found, length: d.u16('length'), offset: storage + d.u16('offset') }
  }
  const first = d.offset
  d.table('Records', length, 12, record)
  return Array.from({ length }, (_, index) => d.probe(first + 12 * index, record, d.limit) ?? [])
    .flat()
    .filter(({ offset, length }) => length > 0 && offset + length <= d.limit)
}

export const nameText = (d: Decoder, { platform, offset, length }: NameRecord): string =>
  new TextDecoder(platform === 1 ? 'macintosh' : 'utf-16be').decode(d.reader.bytes(offset, length))

export function names(d: Decoder): void {
  for (const record of nameRecords(d)) {
    const { id, offset, length } = record
    const raw = nameText(d, { ...record, length: Math.min(length, 1024) })
    const encode = (text: string): Buffer => {
      if (2 * text.length !== length)
        throw new UserError(`This name must keep its ${plural(length / 2, 'character')}.`)
      return Buffer.from(text, 'utf16le').swap16()
    }
    const edit = record.platform === 1 || length > 1024 ? undefined : d.editor(record, raw, encode)
    d.add({
      name: nameIds[id] ?? `Name ${id}`,
      offset,
      length,
      type: 'text',
      value: printable(raw) + (length > 1024 ? '…' : ''),
      raw,
      edit,
    })
  }
}
