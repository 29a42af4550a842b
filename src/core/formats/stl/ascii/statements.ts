import type { ByteRange } from '@shared/range'
import { parseFloatBits } from '../float-text'
import type { Place, TextCursor, Word } from './text-cursor'

export type Keyword = 'solid' | 'endsolid' | 'facet' | 'loop' | 'vertex' | 'endloop' | 'endfacet'

export interface Operand extends ByteRange, Place {
  text: string
  /** Null if the word is no number. */
  bits: number | null
}

/** A keyword with what belongs to it, or else words that mean nothing here. */
export interface Statement extends ByteRange, Place {
  keyword: Keyword | 'unknown' | 'extra'
  /** Up to three, for `facet` and `vertex`. */
  operands: Operand[]
  /** Where the keyword ends. */
  keywordEnd: number
  /** For `extra`: whether the word is a number. */
  isNumber?: boolean
  /** For `solid` and `endsolid`. It may be empty. */
  name?: ByteRange
}

const gap = '[ \\t]*'
/** A keyword at the start of a line may be malformed. Further along, only a sound one is more than an extra word. */
const keywords: [keyword: Keyword, atLineStart: RegExp, withinLine?: RegExp][] = [
  ['vertex', /^vertex(?![a-z])/i, /^vertex\s+[-+.,\d]/i],
  ['facet', new RegExp(`^facet(?:${gap}normal)?(?![a-z])`, 'i'), /^facet\s+normal\b/i],
  ['loop', new RegExp(`^(?:outer(?:${gap}loop)?|loop)\\b`, 'i'), /^outer\s*loop\b/i],
  ['endloop', new RegExp(`^end${gap}loop\\b`, 'i')],
  ['endfacet', new RegExp(`^end${gap}facet\\b`, 'i')],
  ['endsolid', new RegExp(`^end${gap}solid`, 'i')],
  ['solid', /^solid/i, /^solid\b.*\bfacet\s+normal\b/i],
]

/** What may follow a name on its line, in a file without line breaks. */
const afterName = {
  solid: /(?:^|\s)(?:#\s|facet\s+normal\s+[-+.,\d]|endsolid\b)/i,
  endsolid: /(?:^|\s)(?:#\s|solid\b.*\bfacet\s+normal\s+[-+.,\d])/i,
}

function keywordAt(cursor: TextCursor, word: Word): { keyword: Keyword; units: number } | null {
  if (!/^[efvols]/i.test(word.text)) return null
  const rest = cursor.restOfLine()
  for (const [keyword, atLineStart, withinLine] of keywords) {
    const match = atLineStart.exec(rest)
    if (match && (word.startsLine || !withinLine || withinLine.test(rest)))
      return { keyword, units: match[0].length }
  }
  return null
}

export function readStatement(cursor: TextCursor): Statement | null {
  const word = cursor.peek()
  if (!word) return null
  const { offset, line } = word
  const found = keywordAt(cursor, word)
  cursor.pass(word, found?.units)
  const keywordEnd = cursor.offset
  const keyword = found?.keyword ?? (word.startsLine ? 'unknown' : 'extra')
  const statement: Statement = { keyword, offset, length: 0, line, operands: [], keywordEnd }
  let end = keywordEnd
  if (keyword === 'unknown') {
    cursor.skipLine()
    end = cursor.offset
  } else if (keyword === 'extra') {
    statement.isNumber = parseFloatBits(word.text) !== null
  } else if (keyword === 'solid' || keyword === 'endsolid') {
    statement.name = readName(cursor, afterName[keyword])
    end = cursor.offset
  } else if (keyword === 'facet' || keyword === 'vertex') {
    statement.operands = readOperands(cursor)
    const last = statement.operands.at(-1)
    if (last) end = last.offset + last.length
  }
  statement.length = end - offset
  return statement
}

function readName(cursor: TextCursor, after: RegExp): ByteRange {
  const rest = cursor.restOfLine()
  const stop = rest.search(after)
  const name = stop < 0 ? rest : rest.slice(0, stop)
  let [start, end] = [0, name.length]
  while (end > 0 && name[end - 1] <= ' ') end--
  while (start < end && name[start] <= ' ') start++
  const offset = cursor.offsetAt(cursor.position + start)
  cursor.position += end
  return { offset, length: cursor.offset - offset }
}

/** Numbers may run on to the next line. A word that is no number is taken only from the same line. */
function readOperands(cursor: TextCursor): Operand[] {
  const operands: Operand[] = []
  for (let word; operands.length < 3 && (word = cursor.peek());) {
    // A comma or semicolon may part the numbers, and a comment may touch the last.
    const text = word.text.replace(/(?<=.)(?:,|;.*|\/\/.*|(?<![.,])#.*)$/, '')
    const bits = parseFloatBits(text)
    if (bits === null && (word.startsLine || keywordAt(cursor, word))) break
    const parted = /^[,;]$/.test(word.text.slice(text.length))
    cursor.pass(word, text.length + (parted ? 1 : 0))
    const length = (word.length / word.text.length) * text.length
    operands.push({ text, offset: word.offset, length, line: word.line, bits })
  }
  return operands
}
