import { nameCharacter, type Scanner } from '../streams/scanner'

/** An offset, then a colon or space, or the end of the line. */
export const dumpOffset = /^(?:0x)?([\da-f]{4,16})h?(?:(:| -)[ \t]*|[ \t]+|$)/i

/** Digits, and what follows them. OpenSSL puts a dash after the eighth byte. */
const group = /((?:[\da-f]{2})+)([ \t]+|-(?=[\da-f]{2}\b)|$)/iy

/** What a dump's text column shows for these digits, less the spaces, which mail may have squeezed. */
export const shownAs = (digits: string): string =>
  Buffer.from(digits, 'hex')
    .toString('latin1')
    .replace(/[^ -~]/g, '.')
    .replaceAll(' ', '')

const shows = (column: string, groups: string[]): boolean =>
  column.replace(/\s/g, '') === shownAs(groups.join(''))

/** Whether more bytes follow a wide gap, as in the middle of a line, and not the text column. */
function goesOn(gap: string, rest: string, groups: string[]): boolean {
  const width = groups[0].length
  if (/^[\da-f]+(?=\s|$)/i.exec(rest)?.[0].length !== width) return false
  const isTooLongForText = rest.length > (groups.length * width) / 2 + 3
  return (
    isTooLongForText || (width === 2 && gap.length === 2 && groups.length % 4 === 0 && !shows(rest, groups))
  )
}

export interface DumpLine {
  /** The bytes, as hex digits. */
  digits: string
  /** How many of them stand together. */
  groupWidth: number
  /** The text column, or nothing. */
  text: string
}

/** Parts each line's bytes from its text column, which may itself look like hex. */
export class DumpSplitter {
  private textWasSeen = false
  /** The layout of the last line that had to be worked out. Nearly all lines share it. */
  private known: { pattern: RegExp; groupWidth: number } | null = null

  constructor(private readonly text: Scanner) {}

  /** The bytes start at `from`. `positionOf` gives the place in the whole text of an index in the line. */
  split(line: string, from: number, positionOf: (index: number) => number): DumpLine {
    const area = line.slice(from)
    const match = this.known?.pattern.exec(area)
    if (this.known && match)
      return {
        digits: match.slice(1).join(''),
        groupWidth: this.known.groupWidth,
        text: area.slice(match[0].length),
      }

    const groups: string[] = []
    const ends: number[] = []
    let endedByGap = false
    group.lastIndex = 0
    for (let found = group.exec(area); found; found = endedByGap ? null : group.exec(area)) {
      const [, digits, gap] = found
      groups.push(digits)
      ends.push(group.lastIndex)
      endedByGap = (gap.length > 1 || gap === '\t') && !goesOn(gap, area.slice(group.lastIndex), groups)
    }
    let end = ends.at(-1) ?? 0
    const rest = area.slice(end)
    const groupWidth = groups[0]?.length ?? 0
    if (endedByGap || /^[|>;]/.test(rest) || (rest === '' && !this.textWasSeen)) {
      this.learn(area.slice(0, end), rest, groups)
    } else {
      // The gap is lost, so the text column is found by what it says.
      const count = ends.findLastIndex((at, index) => shows(area.slice(at), groups.slice(0, index + 1))) + 1
      if (count === 0 && rest !== '') this.failInGroup(rest, (index) => positionOf(from + end + index))
      if (count > 0) end = ends[(groups.length = count) - 1]
    }
    this.textWasSeen ||= end < area.length
    return { digits: groups.join(''), groupWidth, text: area.slice(end) }
  }

  private learn(bytesArea: string, rest: string, groups: string[]): void {
    if (groups.length === 0 || groups.length > 64) return
    const layout = bytesArea.replace(/[\da-f]+/gi, ({ length }) => `([\\da-fA-F]{${length}})`)
    this.known = { pattern: new RegExp(`^${layout}(?=.{${rest.length}}$)`), groupWidth: groups[0].length }
  }

  private failInGroup(rest: string, positionOf: (index: number) => number): never {
    const digits = /^[\da-f]*/i.exec(rest)?.[0].length ?? 0
    if (/^\S/.test(rest.slice(digits)))
      this.text.fail(`${nameCharacter(rest.slice(digits))} is not a hex digit.`, positionOf(digits))
    this.text.fail('this hex digit has no partner: the count of digits is odd.', positionOf(digits - 1))
  }
}
