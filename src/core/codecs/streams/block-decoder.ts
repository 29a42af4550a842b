import { iconv } from '../../text/iconv'

export interface BlockDecoder {
  write(block: Uint8Array): string
  end(): string
}

/**
 * iconv-lite drops a character if a block starts with the last byte of a GB18030 or Big5 character that takes two
 * UTF-16 units, and has only ASCII after it. Leaving the last high bytes for the next block rules that out.
 */
function safeCut(bytes: Buffer): number {
  let cut = bytes.length
  while (cut > bytes.length - 8 && bytes[cut - 1] >= 0x80) cut--
  return cut
}

/** Decodes a text that comes in blocks, wherever they are cut. It loads iconv-lite, so import it late. */
export function blockDecoder(encoding: string, options?: { stripBOM: boolean }): BlockDecoder {
  const decoder = iconv.getDecoder(encoding, options)
  // Only the decoder of double-byte code pages has the fault.
  const mustHoldBack = 'decodeTables' in decoder
  let held = Buffer.alloc(0)
  return {
    write(block) {
      const bytes = Buffer.concat([held, block])
      const cut = mustHoldBack ? safeCut(bytes) : bytes.length
      held = bytes.subarray(cut)
      return decoder.write(bytes.subarray(0, cut))
    },
    end: () => decoder.write(held) + (decoder.end() ?? ''),
  }
}
