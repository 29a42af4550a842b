import type { Content } from '../../bytes/content'
import { SourceReader } from '../../bytes/source-reader'
import { memberAt } from './members'

/** For each source, the headers ahead that belong to an archive already met, and whether each starts a member. */
const expected = new WeakMap<Content, { reader: SourceReader; ahead: Map<number, boolean> }>()

/** Every header has the signature, but only the first starts an archive. Headers must be asked about in order. */
export function startsArchive(source: Content, offset: number): boolean {
  if (!expected.has(source)) expected.set(source, { reader: new SourceReader(source), ahead: new Map() })
  const { reader, ahead } = expected.get(source)!
  const startsMember = ahead.get(offset)
  ahead.delete(offset)
  const member = startsMember === false ? null : memberAt(reader, offset)
  if (!member) return false
  for (const entry of member.entries.slice(1)) ahead.set(entry.offset, false)
  if (reader.byte(member.end + 257)) ahead.set(member.end, true)
  return startsMember === undefined
}
