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

/**
 * The encoding of text, or null for binary data. `sample` is the start of the data, some 64 KiB at most, and may
 * end within a character. Tables of legacy code pages load only when the text is not Unicode.
 */
export async function detectTextEncoding(sample: Buffer): Promise<TextEncoding | null> {
  const unicode = detectUnicode(sample)
  if (unicode || sample.length === 0) return unicode
  const ebcdic = mayBeEbcdic(sample) ? (await import('./legacy-encoding')).detectEbcdic(sample) : null
  if (ebcdic || !readsAsText(sample.toString('latin1'))) return ebcdic
  return (await import('./legacy-encoding')).detectCodePage(sample)
}
