import type { ByteRange } from '@shared/range'
import type { Probe } from '../../structure/format'
import { askFileType } from '../sniffing/ask-file-type'
import { known } from '../sniffing/catalogue'
import { identifyByParser } from '../sniffing/identify'
import { hasSignature } from '../../structure/probe'
import { detectBySignature } from '../sniffing/signatures'
import { decodeWide, detectUnicode, readsAsText } from '../sniffing/unicode'
import type { Diagnosis } from './mangling'

export interface Recognised {
  name: string
  mime: string
  parser: string | null
  isText: boolean
}

/** Names bytes only on a signature too long for chance, since a diagnosis rests on it. It needs no libmagic. */
export async function recognise(probe: Probe): Promise<Recognised | null> {
  const { head } = probe
  const parsed = await identifyByParser(probe)
  if (parsed) return { ...parsed, isText: parsed.encoding !== null }
  const signed = detectBySignature(probe)
  const claim = signed ?? (await askFileType(head))
  if (!claim || (!signed && claim.format?.weak && !hasSignature(head, 'ID3'))) return null
  // A PDF may be all ASCII, but its offsets still make it binary.
  const isText =
    claim.mime === 'application/pdf' ? !head.includes(' obj') : readsAsText(head.toString('latin1'))
  return { name: claim.name, mime: claim.mime, parser: null, isText }
}

/** The start of a text in any form of Unicode, or null. */
export function textOf(head: Buffer): string | null {
  const found = detectUnicode(head)
  if (!found) return null
  const body = head.subarray(found.bomLength, 4096)
  return /^utf-(16|32)/.test(found.encoding) ? decodeWide(body, found.encoding) : body.toString()
}

/** What the file would be if it started with `head`, should that be a binary format. */
export async function recogniseAs(head: Buffer, size: number): Promise<Recognised | null> {
  const found = await recognise({ head, tail: head, size })
  return found && !found.isText ? found : null
}

/** "a PNG image", "an ELF file" or "gzip data". */
export function withArticle(name: string): string {
  if (/(data|audio|media|text)$/i.test(name)) return name
  const startsWithVowel =
    /^([AEIO]|[FHLMNRSX][A-Z\d]{1,2}\b|MPEG|HTML|XHTML)/.test(name) && !/^(RAR|NES)/.test(name)
  return `${startsWithVowel ? 'an' : 'a'} ${name}`
}

/** Signatures with bytes beyond ASCII, which only show as what decoding leaves of them. */
const fragileSignatures = {
  png: '89504e47',
  jpg: 'ffd8ffe0',
  gz: '1f8b08',
  '7z': '377abcaf271c',
  xz: 'fd377a585a',
  zst: '28b52ffd',
  cfb: 'd0cf11e0a1b11ae1',
  mkv: '1a45dfa3',
}

/** The format whose signature starts `text`, but for `substitute` in place of the bytes that are no text. */
export function nameBehindSubstitutes(text: string, substitute: string): string | undefined {
  const fragile = Object.entries(fragileSignatures).find(([, hex]) =>
    (['utf8', 'latin1'] as const).some((encoding) => {
      const lost = encoding === 'utf8' ? /\ufffd/g : /[\x80-\xff]/g
      return text.startsWith(Buffer.from(hex, 'hex').toString(encoding).replace(lost, substitute))
    }),
  )
  return fragile && known(fragile[0]).name
}

/** The format whose signature starts `head`, but for the high bit of each byte. */
export function nameInSevenBits(head: Buffer): string | undefined {
  const fragile = Object.entries(fragileSignatures).find(([, hex]) =>
    Buffer.from(hex, 'hex').every((byte, index) => head[index] === (byte & 0x7f)),
  )
  return fragile && known(fragile[0]).name
}

/** The diagnosis of a mangling that cannot be undone. */
export function destroyed(
  name: string | undefined,
  cause: string,
  event: string,
  loss: string,
  place: ByteRange,
): Diagnosis {
  const message = `This was ${name ? withArticle(name) : 'binary data'} until ${event}. It is beyond repair: ${loss}.`
  return { headline: `destroyed by ${cause}`, problem: { severity: 'error', message, ...place } }
}
