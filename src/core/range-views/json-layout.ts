/** Where the layout stands between two characters. With it, JSON can be laid out from any page on. */
export interface JsonState {
  depth: number
  /** `word` is a number or a literal, and `gap` is white space after one. */
  after: 'start' | 'opening' | 'punctuation' | 'value' | 'word' | 'gap' | 'string' | 'backslash'
}

export const jsonStart: JsonState = { depth: 0, after: 'start' }

/** Deeper levels are not indented further, or a page of `[[[[…` would grow by its square. */
const lineBreaks = Array.from({ length: 33 }, (_, depth) => `\n${'  '.repeat(depth)}`)

/**
 * Indents JSON by changing only the white space between its tokens. Nothing is parsed, so big numbers, escapes,
 * repeated keys and the order of keys stay as they are, and JSON that is cut short is laid out as far as it goes.
 */
export function layOutJson(text: string, state: JsonState): { text: string; state: JsonState } {
  let { depth, after } = state
  let laidOut = ''
  let copied = 0
  const lineBreak = (): string => lineBreaks[Math.min(depth, lineBreaks.length - 1)]
  const put = (at: number, space: string, resume = at): void => {
    laidOut += text.slice(copied, at) + space
    copied = resume
  }

  for (let at = 0; at < text.length; at++) {
    const character = text[at]
    if (after === 'backslash') after = 'string'
    else if (after === 'string') {
      if (character === '"') after = 'value'
      else if (character === '\\') after = 'backslash'
    } else if (character === ' ' || character === '\n' || character === '\r' || character === '\t') {
      put(at, '', at + 1)
      if (after === 'word') after = 'gap'
    } else if (character === '}' || character === ']') {
      depth = Math.max(0, depth - 1)
      if (after !== 'opening') put(at, lineBreak())
      after = 'value'
    } else if (character === ',' || character === ':') {
      put(at + 1, character === ',' ? lineBreak() : ' ')
      after = 'punctuation'
    } else {
      // A value straight after another, as in JSON Lines, starts a line too.
      if (after === 'opening' || after === 'value' || after === 'gap') put(at, lineBreak())
      after = character === '"' ? 'string' : character === '{' || character === '[' ? 'opening' : 'word'
      if (after === 'opening') depth++
    }
  }
  return { text: laidOut + text.slice(copied), state: { depth, after } }
}
