import { analyse } from 'chardet'
import { encodingLabel, findEncoding } from '@shared/encodings'
import { iconv } from '../../text/iconv'
import type { TextEncoding } from './unicode'

const sampleSize = 8192
const alphabets = ['windows-1251', 'koi8-r', 'cp866']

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
  // chardet has no model of DOS Cyrillic, whose commonest letters are these.
  if (!mostlyAscii && share(decode('cp866'), /[оеаинтсрвл ]/g) > 0.55)
    return found('cp866', 'Letter frequencies suggest')
  const best = guesses.find(({ encoding, confidence }) => confidence > 10 && oddness(decode(encoding)) < 0.1)
  if (best && (mostlyAscii || sample.length >= 16)) return found(best.encoding, 'Letter frequencies suggest')
  if (mostlyAscii) return found('windows-1252', 'Mostly ASCII but not UTF-8, so taken to be')
  // Too few common words for chardet. The wrong alphabet still shows as capitals and symbols.
  const hasWords = sample.length >= 16 && share(sample.toString('latin1'), / /g) > 0.05
  const alphabet = alphabets.find(
    (encoding) => hasWords && share(decode(encoding), /[\p{Ll}\0-\x7f]/gu) > 0.9,
  )
  return alphabet ? found(alphabet, 'Reads as words in') : null
}
