import type { Probe } from '../../structure/format'
import { askFileType } from '../sniffing/ask-file-type'
import { identifyByParser } from '../sniffing/identify'
import { hasSignature } from '../../structure/probe'
import { detectBySignature } from '../sniffing/signatures'
import { readsAsText } from '../sniffing/unicode'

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

/** "a PNG image", "an ELF file" or "gzip data". */
export function withArticle(name: string): string {
  if (/(data|audio|media|text)$/i.test(name)) return name
  const startsWithVowel =
    /^([AEIO]|[FHLMNRSX][A-Z\d]{1,2}\b|MPEG|HTML|XHTML)/.test(name) && !/^(RAR|NES)/.test(name)
  return `${startsWithVowel ? 'an' : 'a'} ${name}`
}
