import { nameCharacter, wideSpace, type Scanner } from '../streams/scanner'

/** An offset, then a colon or space, or the end of the line. */
export const dumpOffset = /^(?:0x)?([\da-f]{4,16})h?(?:(:| -)[ \t]*|[ \t]+|$)/i

const wideSpaces = new RegExp(wideSpace, 'g')
const group = /((?:[\da-f]{2})+)(?:(?=[ \t])|(?<=^.*\b\w\w)(?=-)|$)([ \t]*-?[ \t]*)/iy

/** Keeps the length, so that columns stay true. */
export const withPlainSpaces = (line: string): string =>
  line
    .replace(wideSpaces, (space) => ' '.padEnd(space.length, '\0'))
    .replace(/ \0+/g, (space) => ' '.repeat(space.length))

/** What a dump's text column shows for these bytes, less the spaces, which mail may have squeezed. */
export const shownAs = (bytes: Buffer): string =>
  bytes
    .toString('latin1')
    .replace(/[^ -~]/g, '.')
    .replaceAll(' ', '')

const showsBytes = (column: string, groups: string[]): boolean =>
  column.replace(/\s/g, '') === shownAs(Buffer.from(groups.join(''), 'hex'))

export interface DumpLine {
  groups: string[]
  /** The text column, or nothing. */
  text: string
}

/**
 * Parts a line's bytes from its text column, which may itself look like hex. Two spaces end the bytes, unless they
 * are the gap after eight single ones. `textWasSeen` lets the text be found by what it says where gaps were lost.
 */
export function splitDumpLine(
  line: string,
  from: number,
  textWasSeen: boolean,
): DumpLine & { faultAt: number | null } {
  const groups: string[] = []
  const ends: number[] = []
  let endedByGap = false
  group.lastIndex = from
  for (let match = group.exec(line); match; match = endedByGap ? null : group.exec(line)) {
    const [, digits, gap] = match
    groups.push(digits)
    const isWide = gap.length > 1 || gap === '\t'
    const isMiddle = groups.length % 8 === 0 && digits.length === 2 && gap.trim() === '' && gap.length === 2
    const end = group.lastIndex - (isWide && gap.includes('-') ? gap.length - gap.indexOf('-') : 0)
    ends.push(end)
    endedByGap =
      isWide &&
      (!isMiddle ||
        !/^[\da-f]{2}( |$)/i.test(line.slice(end, end + 3)) ||
        showsBytes(line.slice(end), groups))
  }
  const end = ends.at(-1) ?? from
  const rest = line.slice(end)
  if (endedByGap || /^[|>;]/.test(rest) || (rest === '' && !textWasSeen))
    return { groups, text: rest, faultAt: null }
  const count = ends.findLastIndex((at, index) => showsBytes(line.slice(at), groups.slice(0, index + 1))) + 1
  if (count > 0) return { groups: groups.slice(0, count), text: line.slice(ends[count - 1]), faultAt: null }
  return { groups, text: '', faultAt: rest === '' ? null : end }
}

/** Fails at what is wrong with the group that starts `rest`, which stands at `position`. */
export function failInGroup(text: Scanner, rest: string, position: number): never {
  const digits = /^[\da-f]*/i.exec(rest)?.[0].length ?? 0
  if (/^\S/.test(rest.slice(digits)))
    text.fail(`${nameCharacter(rest.slice(digits))} is not a hex digit.`, position + digits)
  text.fail('this hex digit has no partner: the count of digits is odd.', position + digits - 1)
}
