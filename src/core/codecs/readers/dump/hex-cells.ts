import { nameCharacter } from '../../streams/scanner'
import { showsEitherWay, spelledColumn, type Cells, type Fail, type Row } from './rows'

/** Digits, and what follows them. Several tools put a dash after the eighth byte. */
const group = /((?:[\da-f]{2})+)( - (?=[\da-f]{2} )|[ \t]+|-(?=[\da-f]{2}\b)|$)/iy

/** Whether more bytes follow a wide gap, as in the middle of a line, and not the text column. */
function goesOn([gap, gapBefore]: string[], rest: string, groups: string[]): boolean {
  const width = groups[0].length
  const count = groups.join('').length / 2
  const next = /^(?:[\da-f]{2})+(?=\s|$)/i.exec(rest)?.[0].length ?? 0
  // xxd -e aligns a last, short word to the right.
  if (next > 0 && next < width) return gap.length === 1 + width - next && !showsEitherWay(rest, groups)
  if (next !== width) return false
  const isTooLongForText = rest.replace(/[\x80-\xbf]/g, '').length > count + Math.min(3, count >> 2)
  const isMidLine =
    gap === ' - ' || gap === gapBefore || (width === 2 && gap.length === 2 && groups.length % 4 === 0)
  return isTooLongForText || (isMidLine && !showsEitherWay(rest, groups))
}

function failInGroup(rest: string, from: number, fail: Fail): never {
  if (rest.startsWith('??')) fail('the debugger could not read the memory here.', from)
  const digits = /^[\da-f]*/i.exec(rest)?.[0].length ?? 0
  if (/^\S/.test(rest.slice(digits)))
    fail(`${nameCharacter(rest.slice(digits))} is not a hex digit.`, from + digits)
  fail('this hex digit has no partner: the count of digits is odd.', from + digits - 1)
}

/** Whether what was taken for a text column is too long for one, and starts like more cells. */
export const hidesCells = ({ groups, text }: Cells): boolean =>
  /^[\da-f?]{2}/i.test(text) && spelledColumn(text).length > groups.join('').length / 2 + 1

/** Parts each row's hex digits from its text column, which may itself look like hex. */
export class HexCells {
  private textWasSeen = false
  /** The layout of the last row that had to be worked out. Nearly all rows share it. */
  private known: RegExp | null = null

  read({ area, panel }: Row, fail: Fail): Cells {
    if (panel !== null) {
      const stray = /(?<!\S)(?!(?:[\da-f]{2})+(?!\S))\S/i.exec(area)
      if (stray) failInGroup(area.slice(stray.index), stray.index, fail)
      return { groups: area.match(/\S+/g) ?? [], text: panel }
    }
    const match = this.known?.exec(area)
    if (match) return { groups: match.slice(1), text: area.slice(match[0].length) }

    const groups: string[] = []
    const ends: number[] = []
    let endedByGap = false
    let gapBefore = ''
    group.lastIndex = 0
    for (let found = group.exec(area); found; found = endedByGap ? null : group.exec(area)) {
      const [, digits, gap] = found
      groups.push(digits)
      ends.push(group.lastIndex)
      endedByGap =
        (gap.length > 1 || gap === '\t') && !goesOn([gap, gapBefore], area.slice(group.lastIndex), groups)
      gapBefore = gap
    }
    let end = ends.at(-1) ?? 0
    const rest = area.slice(end)
    if (endedByGap || /^[|>;]/.test(rest) || (rest === '' && !this.textWasSeen)) {
      this.learn(area.slice(0, end), rest, groups)
    } else {
      // The gap is lost, so the text column is found by what it says.
      const count =
        ends.findLastIndex((at, index) => showsEitherWay(area.slice(at), groups.slice(0, index + 1))) + 1
      if (count === 0 && rest !== '') failInGroup(rest, end, fail)
      if (count > 0) end = ends[(groups.length = count) - 1]
    }
    this.textWasSeen ||= end < area.length
    return { groups, text: area.slice(end) }
  }

  private learn(bytesArea: string, rest: string, groups: string[]): void {
    if (groups.length === 0 || groups.length > 64) return
    const layout = bytesArea.replace(/[\da-f]+/gi, ({ length }) => `([\\da-fA-F]{${length}})`)
    this.known = new RegExp(`^${layout}(?=.{${rest.length}}$)`)
  }
}
