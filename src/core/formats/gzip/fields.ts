import { formatSize } from '@shared/display'
import { rangeEnd } from '@shared/range'
import type { Content } from '../../bytes/content'
import { SourceReader } from '../../bytes/source-reader'
import type { Control } from '../../jobs/job'
import { chainLists, indexedList, listOf, type Field, type FieldList } from '../../structure/field-list'
import { between, dataField, group, textField } from '../../structure/fields'
import { hex, Struct } from '../../structure/struct'
import { header, members, nameOf, openAction, trailer, type Member } from './members'

/** The tree should come at once, so it inflates less than the check. Members past that show as part of the last. */
const treeLimit = 64 * 2 ** 20
const memberLimit = 65_536

const headerCrc = new Struct('little', { headerCrc: hex(2) })

function memberParts(reader: SourceReader, member: Member): Field[] {
  const { extra, name, comment, headerCrc: crcRange } = member.parts
  const fields = [
    ...header.fields(reader, member.offset),
    ...(extra ? dataField('extra', extra) : []),
    ...(name ? textField('name', reader, name) : []),
    ...(comment ? textField('comment', reader, comment) : []),
    ...(crcRange ? headerCrc.fields(reader, crcRange.offset) : []),
  ]
  if (!member.data) return fields
  const { inflated, ...range } = member.data
  // The end of a long stream is not known, but a sound file ends with a trailer.
  if (inflated.outcome === 'capped') range.length = Math.max(0, range.length - trailer.size)
  return [
    ...fields,
    {
      name: 'compressedData',
      ...range,
      value: formatSize(range.length),
      meaning: inflated.outcome === 'complete' ? `${formatSize(inflated.size)} inflated` : undefined,
      actions: [openAction(nameOf(reader, member))],
    },
    ...trailer.fields(reader, rangeEnd(range)),
  ]
}

export async function gzipFields(source: Content, control: Control): Promise<FieldList> {
  const reader = new SourceReader(source)
  const found: Member[] = []
  for await (const member of members(reader, { limit: treeLimit, control }))
    if (found.push(member) === memberLimit) break
  const fieldAt = (index: number): Field => {
    const { offset, length } = found[index]
    const name = found.length > 1 ? `Member ${index + 1}` : 'Member'
    return group({ name, offset, length, value: nameOf(reader, found[index]) }, () =>
      memberParts(reader, found[index]),
    )
  }
  const end = found.length > 0 ? rangeEnd(found[found.length - 1]) : 0
  return chainLists(
    indexedList(found.length, (index) => found[index].offset, fieldAt),
    listOf(
      dataField(
        found.length === memberLimit ? 'Further members' : 'Trailing data',
        between(end, source.size),
      ),
    ),
  )
}
