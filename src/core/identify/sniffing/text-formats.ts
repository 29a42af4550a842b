import { claimOf, known, type Claim } from './catalogue'

function isJson(text: string): boolean {
  try {
    JSON.parse(text)
    return true
  } catch {
    return false
  }
}

const jsonToken = /\s*(?:[[\]{}:,]|"(?:[^"\\\n]|\\.)*"|-?\d[\d.eE+-]*|true|false|null|NaN|-?Infinity)/y

/** Whether text that is cut short is JSON tokens up to the cut. */
function startsAsJson(text: string): boolean {
  if (!/^\s*(\{\s*"|\[)/.test(text)) return false
  let end = (jsonToken.lastIndex = 0)
  while (jsonToken.test(text)) end = jsonToken.lastIndex
  return /^\s*("[^\n]*|[-a-z]{0,4})$/.test(text.slice(end))
}

function detectJson(text: string, complete: boolean): Claim | null {
  const lines = text.trim().split('\n', 3)
  if (lines.length > 1 && lines.slice(0, 2).every((line) => /^[{[]/.test(line) && isJson(line)))
    return claimOf(known('ndjson'), 'Its first lines are each a JSON value')
  // A lone number is valid JSON, but is more likely to be just a number.
  if (complete ? /^\s*[{["]/.test(text) && isJson(text) : startsAsJson(text))
    return claimOf(known('json'), complete ? 'Parses as JSON' : 'Starts as JSON')
  return null
}

const prologPart = /\s*(?:<\?[^]*?\?>|<!--[^]*?-->|<!DOCTYPE[^>[]*(?:\[[^]*?\]\s*)?>)/iy

function detectMarkup(text: string): Claim | null {
  let end = (prologPart.lastIndex = 0)
  while (prologPart.test(text)) end = prologPart.lastIndex
  const [, root, attributes] = /^\s*<(?:[\w.-]+:)?([\w.-]+)([^>]*)/.exec(text.slice(end, end + 4096)) ?? []
  if (root === 'svg') return claimOf(known('svg'), 'Its root element is <svg>')
  if (root === 'html' && attributes.includes('http://www.w3.org/1999/xhtml'))
    return claimOf(known('xhtml'), 'Its root element is <html>, in the XHTML namespace')
  if (root?.toLowerCase() === 'html' || /<!DOCTYPE\s+html/i.test(text.slice(0, end)))
    return claimOf(known('html'), 'Starts with an HTML doctype or root element')
  return /^\s*<\?xml\s/.test(text) ? claimOf(known('xml'), 'Starts with an XML declaration') : null
}

function detectXBitmap(text: string): Claim | null {
  const fits = /^#define\s+\S*width\s+\d+\s+#define\s+\S*height\s+\d+/m.test(text.slice(0, 1024))
  return fits && /bits\s*\[\d*\]/.test(text)
    ? claimOf(known('xbm'), 'Defines a width, a height and bits')
    : null
}

const detectPem = (text: string): Claim | null =>
  /^-----BEGIN (?!PGP)[A-Z\d ]+-----/.test(text) ? claimOf(known('pem'), 'Starts with a PEM boundary') : null

/** Names decoded text, so that the answer is the same in every encoding. */
export const detectTextFormat = (text: string, complete: boolean): Claim | null =>
  detectMarkup(text) ?? detectJson(text, complete) ?? detectXBitmap(text) ?? detectPem(text)
