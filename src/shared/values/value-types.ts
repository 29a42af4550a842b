import { plural } from '../display'
import { UserError } from '../errors'
import { utf16Character, utf8Character } from './characters'
import { bits, guid, rgb, rgba } from './digit-values'
import { sleb128, uleb128 } from './leb128'
import { numberTypeIds, numberTypes, viewOf, type NumberTypeId } from './numbers'
import { dosTime, filetime, unix32, unix64, unixMilliseconds } from './times'
import { fixedSize, type ValueType } from './value-type'

function numberValue(id: NumberTypeId): ValueType {
  const { size, read, format, encode } = numberTypes[id]
  return fixedSize(size, (bytes, little) => ({ text: format(read(viewOf(bytes), 0, little)) }), encode)
}

const numbers = Object.fromEntries(numberTypeIds.map((id) => [id, numberValue(id)]))

export const valueTypes = {
  ...(numbers as Record<NumberTypeId, ValueType>),
  bits,
  uleb128,
  sleb128,
  unix32,
  unix64,
  unixMilliseconds,
  dosTime,
  filetime,
  utf8Character,
  utf16Character,
  rgb,
  rgba,
  guid,
}

export type ValueTypeId = keyof typeof valueTypes

/**
 * What entering `text` does to `present`, the bytes at the cursor: its first `removed` give way to `bytes`.
 * Only insert mode lets a value of varying length move the bytes after it.
 */
export function planValueEdit(
  id: ValueTypeId,
  present: Uint8Array,
  text: string,
  { littleEndian, mayResize }: { littleEndian: boolean; mayResize: boolean },
): { removed: number; bytes: Uint8Array } {
  const removed = valueTypes[id].read(present, littleEndian)?.length
  if (removed === undefined) throw new UserError('This type does not fit before the end of the file.')
  const bytes = valueTypes[id].encode(text, littleEndian, mayResize ? undefined : removed)
  if (bytes.length !== removed && !mayResize)
    throw new UserError(
      `This takes ${plural(bytes.length, 'byte')} in place of ${removed}. Switch to insert mode to move the bytes after it.`,
    )
  return { removed, bytes }
}
