import type { Scanner } from '../streams/scanner'

/** Consoles print only the start of a long value, and then "... 950 more bytes". */
export function refuseExcerpt(text: Scanner): void {
  if (/^(\.\.\.|\xe2\x80\xa6)/.test(text.ahead(3)))
    text.fail('the program that printed this left bytes out here. Copy the whole value, as hex or base64.')
}
