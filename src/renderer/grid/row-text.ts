import { hexDigits } from '@shared/display'
import type { GridLayout } from './grid-layout'
import type { CachedPage } from './use-pages'

/** Text of one style. `cells` is set for a character outside ASCII, which is boxed to the width of its bytes. */
export interface Run {
  text: string
  style: string
  cells?: number
}

const hexPairs = Array.from({ length: 256 }, (_, byte) => hexDigits(byte, 2))
const gaps = ['', ' ', '  ']
const noCharacter = '·'
const asciiCells = hexPairs.map((_, byte) =>
  byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : noCharacter,
)
const plainStyles = hexPairs.map((_, byte): string => (byte === 0 ? 'zero' : ''))
const classStyles = hexPairs.map((_, byte): string =>
  byte === 0 ? 'zero' : byte >= 0x80 ? '' : byte >= 0x20 && byte < 0x7f ? 'printable' : 'control',
)

/** Whatever could reorder, join or break the line around it. */
const unsafe = /[\p{C}\p{Zl}\p{Zp}]/u

function append(runs: Run[], text: string, style: string): void {
  const last = runs[runs.length - 1]
  if (last && last.style === style && !last.cells) last.text += text
  else runs.push({ text, style })
}

/** The two columns of the `length` bytes at `offset`. A byte that has not been read is drawn as no byte could be. */
export function rowRuns(
  page: CachedPage | undefined,
  offset: number,
  length: number,
  layout: GridLayout,
  byClass: boolean,
): { hex: Run[]; text: Run[] } {
  const hex: Run[] = []
  const text: Run[] = []
  const styles = byClass ? classStyles : plainStyles
  const start = offset - (page?.offset ?? 0)
  let boxedUntil = 0
  for (let index = 0; index < length; index++) {
    const gap = gaps[layout.gapAfter(index)]
    const byte = page?.bytes[start + index]
    if (!page || byte === undefined) {
      append(hex, (page?.error ? '??' : '--') + gap, 'unread')
      continue
    }
    const style = page.edited?.[start + index] ? 'edited' : styles[byte]
    append(hex, hexPairs[byte] + gap, style)
    if (index < boxedUntil) continue

    const textStyle = style === 'edited' || style === 'zero' ? style : ''
    const cell = page.cells ? page.cells[start + index] : asciiCells[byte]
    if (!page.cells || cell === null || cell === '') {
      append(text, cell === '' ? ' ' : (cell ?? noCharacter), textStyle)
      continue
    }
    let cells = 1
    while (index + cells < length && page.cells[start + index + cells] === '') cells++
    boxedUntil = index + cells
    const characterStyle = textStyle === 'zero' && cell !== '\0' ? '' : textStyle
    if (unsafe.test(cell)) append(text, noCharacter.padEnd(cells), characterStyle)
    else if (cell < '\x7f') append(text, cell.padEnd(cells), characterStyle)
    else text.push({ text: /^\p{M}/u.test(cell) ? `◌${cell}` : cell, style: characterStyle, cells })
  }
  return { hex, text }
}
