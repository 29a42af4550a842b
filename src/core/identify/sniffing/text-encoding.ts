import { isAscii } from 'node:buffer'
import { detectUnicode, readsAsText, type TextEncoding } from './unicode'

export type { TextEncoding }

const ebcdicSpace = 0x40

function mayBeEbcdic(sample: Buffer): boolean {
  const start = sample.subarray(0, 512)
  const fitting = start.filter((byte) => byte === ebcdicSpace || byte > 0x80).length
  return (
    start.length >= 8 && fitting > start.length * 0.7 && start.includes(ebcdicSpace) && !start.includes(0x20)
  )
}

/* eslint-disable no-control-regex */
/** An escape that names a set of two-byte characters, and for the shifting kinds a shift to it. */
const iso2022Marks = {
  'iso-2022-jp': /\x1b\$(?:[@B]|\(D)[!-~]{2}|\x1b\(I[!-_]+\x1b\([BJ]/,
  'iso-2022-kr': /\x1b\$\)C/,
  'iso-2022-cn': /\x1b\$\)[AG]/,
}

/** It is all ASCII, or else too full of shifts to pass for text. */
function detectIso2022(sample: Buffer): TextEncoding | null {
  if (!sample.includes(0x1b) || !isAscii(sample)) return null
  const text = sample.toString('latin1')
  const encoding = Object.entries(iso2022Marks).find(([, mark]) => mark.test(text))?.[0]
  if (!encoding || !readsAsText(text.replace(/[\x0e\x0f]/g, ''))) return null
  return { encoding, bomLength: 0, evidence: `Has the escapes of ${encoding.toUpperCase()}` }
}
/* eslint-enable no-control-regex */

/**
 * The encoding of text, or null for binary data. `sample` is the start of the data, some 64 KiB at most, and may
 * end within a character. Tables of legacy code pages load only when the text is not Unicode.
 */
export async function detectTextEncoding(sample: Buffer): Promise<TextEncoding | null> {
  const unicode = detectIso2022(sample) ?? detectUnicode(sample)
  if (unicode || sample.length === 0) return unicode
  const ebcdic = mayBeEbcdic(sample) ? (await import('./legacy-encoding')).detectEbcdic(sample) : null
  if (ebcdic || !readsAsText(sample.toString('latin1'))) return ebcdic
  return (await import('./legacy-encoding')).detectCodePage(sample)
}
