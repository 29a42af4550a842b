const blank = (text: string): string => ' '.repeat(text.length)

/** Blanks comments, and the lines of C's preprocessor and Rust's attributes, so that all else keeps its place. */
export const withoutComments = (source: string): string =>
  source.replace(/\/\*[^]*?(?:\*\/|$)|(?:\/\/|#)[^\r\n]*/g, blank)

/** As in `data[4] =`, `[4]byte{`, `new byte[] {` and `Uint8Array(4) [`: a length, and no list of bytes. */
const lengthInBrackets = /(?:\[ ?\w{0,64} ?\]|\(\d+\))(?=\s*[={[]|[ \t]*[a-z_])/gi
const listStart = /[[{(](?=\s*(?:[-+]?\d|b?'|"0"\s*:|\((?:byte|u?int8_t|(?:unsigned )?char)\)|[\]}]))/

/** Where the bracket of a source array's first list stands, or -1. */
export function findListStart(head: string): number {
  const source = withoutComments(head).replace(lengthInBrackets, blank)
  // A text that starts with a bracket is a list, whatever is wrong with its first element.
  if (/^\s*\[/.test(source)) return source.indexOf('[')
  const first = source.search(listStart)
  // What comes before "=" declares the array, as in `__attribute__((aligned(4))) =`.
  const assignment = first < 0 ? null : /^[^,;\r\n]*=/.exec(source.slice(first))
  if (!assignment || assignment[0].includes("'")) return first
  const from = first + assignment[0].length
  const later = source.slice(from).search(listStart)
  return later < 0 ? first : from + later
}
