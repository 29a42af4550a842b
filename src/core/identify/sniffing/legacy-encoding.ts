import { analyse } from 'chardet'
import { encodingLabel, findEncoding } from '@shared/encodings'
import { iconv } from '../../text/iconv'
import { bestCyrillicPage, cyrillicPages } from './cyrillic'
import type { TextEncoding } from './unicode'

const sampleSize = 8192

const share = (text: string, pattern: RegExp): number => 1 - text.replace(pattern, '').length / text.length

const found = (encoding: string, reason: string): TextEncoding => ({
  encoding,
  bomLength: 0,
  evidence: `${reason} ${encodingLabel(encoding)}`,
})

export function detectEbcdic(sample: Buffer): TextEncoding | null {
  const text = iconv.decode(sample.subarray(0, sampleSize), 'cp037')
  const fits =
    share(text, /[\t\n\r\x85 -~]/g) > 0.97 && share(text, /[a-z\d ]/gi) > 0.7 && /[a-z]{3}/i.test(text)
  return fits ? found('cp037', 'Reads as') : null
}

/** Mis-decoded bytes show as symbols and as changes of case within words. */
function oddness(text: string): number {
  if (text.includes('\ufffd')) return Infinity
  const beyondAscii = text.replace(/[\0-\x7f]/g, '').length
  const odd = text.match(
    /[\x80-\x9f\p{Co}]|(?<=\p{L})(?![\0-\x7f’–—…])[^\p{L}\p{M}\s](?=\p{L})|\p{Ll}(?![A-Z])\p{Lu}/gu,
  )
  return (odd?.length ?? 0) / Math.max(1, beyondAscii)
}

/** Big5's common characters lead with A1 to C6, and unlike those of any EUC code, many end in a byte of ASCII. */
function isBig5(sample: Buffer): boolean {
  const pairs = sample.toString('latin1').match(/[\x80-\xff][^]/g) ?? []
  const shareOf = (pattern: RegExp): number =>
    pairs.filter((pair) => pattern.test(pair)).length / pairs.length
  const endInAscii = shareOf(/[@-~]$/)
  return (
    new Set(pairs).size >= 5 &&
    shareOf(/^[\xa1-\xf9][@-~\xa1-\xfe]/) > 0.98 &&
    shareOf(/^[\xa1-\xc6]/) > 0.9 &&
    endInAscii > 0.1 &&
    endInAscii < 0.8
  )
}

/** Guesses the code page of bytes that are free of controls but are not UTF-8. */
export function detectCodePage(bytes: Buffer): TextEncoding | null {
  // Start at the line that first leaves ASCII, since only such lines tell code pages apart.
  const start =
    bytes.lastIndexOf(
      0x0a,
      Math.max(
        0,
        bytes.findIndex((byte) => byte >= 0x80),
      ),
    ) + 1
  const sample = bytes.subarray(bytes.length <= sampleSize ? 0 : start).subarray(0, sampleSize)
  const decode = (encoding: string): string => iconv.decode(sample, encoding).replace(/\ufffd+$/, '')
  const mostlyAscii = share(sample.toString('latin1'), /[\x80-\xff]/g) < 0.35
  const guesses = analyse(sample).flatMap(({ name, confidence }) => {
    const encoding = findEncoding(name)?.id
    return encoding && !/^(utf|ascii)/.test(encoding) ? [{ encoding, confidence }] : []
  })
  if (isBig5(sample)) return found('big5', 'Its pairs of bytes are the common characters of')
  // chardet has no model of DOS or Mac Cyrillic. Whole words beyond ASCII rule out the Latin alphabets.
  const beyondAscii = sample.toString('latin1').match(/[\x80-\xff]+/g) ?? []
  const inWords = beyondAscii.filter(({ length }) => length >= 3).join('')
  const hasWords = new Set(inWords).size >= 8 && inWords.length > 0.6 * beyondAscii.join('').length
  const cyrillic = hasWords ? bestCyrillicPage(sample) : null
  if (cyrillic && cyrillic.score > 1.4) return found(cyrillic.encoding, 'Letter frequencies suggest')
  const best = guesses.find(({ encoding, confidence }) => confidence > 10 && oddness(decode(encoding)) < 0.1)
  if (cyrillic && cyrillic.score > 0.7 && (!best || cyrillicPages.includes(best.encoding)))
    return found(cyrillic.encoding, 'Reads as words in')
  if (best && (mostlyAscii || sample.length >= 16)) return found(best.encoding, 'Letter frequencies suggest')
  return mostlyAscii ? found('windows-1252', 'Mostly ASCII but not UTF-8, so taken to be') : null
}
