import { isAscii } from 'node:buffer'
import type { Identity } from '@shared/structure'
import type { Content } from '../../bytes/content'
import { id3Length } from '../../formats/media/audio-headers'
import type { Detection, Probe } from '../../structure/format'
import { formatById, formats } from '../../structure/registry'
import { askFileType } from './ask-file-type'
import { claimOf, known, unknownMime, type Claim } from './catalogue'
import { detectByHeader } from './headers'
import { detectBehindId3 } from './id3'
import { probeOf } from '../../structure/probe'
import { detectBySignature } from './signatures'
import { detectTextEncoding, type TextEncoding } from './text-encoding'
import { detectTextFormat } from './text-formats'
import { decodeWide } from './unicode'
import { describeUnknown, isBlankButForText, isFilled, opensAtRandom } from './unknown-data'

type Parsed = Detection & { parser: string }

function identityOf({ name, mime, extension, evidence }: Claim, ...more: (string | undefined)[]): Identity {
  const all = [evidence, ...more].filter((line): line is string => Boolean(line))
  return { name, mime, extension, encoding: null, evidence: all, parser: null }
}

const parsedIdentity = (own: Parsed): Identity => ({
  ...identityOf(own),
  encoding: own.encoding ?? null,
  parser: own.parser,
})

/** The best answer of the formats that we can parse. */
function detectParser(probe: Probe): Parsed | undefined {
  const found = formats.flatMap((format) => {
    const detection = format.detect(probe)
    return detection ? [{ ...detection, parser: format.id }] : []
  })
  const certain = found.filter(({ confidence }) => confidence === 'certain')
  // PNG claims a file that starts with another signature only if its whole header chunk follows.
  return certain.find(({ parser }) => parser === 'png') ?? certain[0] ?? found[0]
}

/** file-type looks inside these, and so tells a Word document from a plain ZIP. */
const refinedMimes = ['application/zip', 'application/gzip']

/** The answer if a format that we parse is certain of it. */
export async function identifyByParser(probe: Probe): Promise<Identity | null> {
  const own = detectParser(probe)
  if (own?.confidence !== 'certain') return null
  const inner = refinedMimes.includes(own.mime) ? await askFileType(probe.head) : null
  if (!inner || inner.format?.container) return parsedIdentity(own)
  return { ...identityOf({ ...inner, evidence: own.evidence }, inner.evidence), parser: own.parser }
}

/** The answer where it needs no libmagic, which is costly to load. Otherwise null. */
export async function identifyCheaply(probe: Probe): Promise<Identity | null> {
  if (probe.size === 0)
    return identityOf({
      name: 'Empty file',
      mime: 'application/x-empty',
      extension: null,
      evidence: 'It has no bytes',
    })
  const parsed = await identifyByParser(probe)
  if (parsed) return parsed
  const signed = detectBySignature(probe)
  if (signed) return identityOf(signed)
  const isPrintable = probe.head[0] >= 0x09 && probe.head[0] < 0x7f
  return isFilled(probe) && !isPrintable ? identityOf(describeUnknown(probe)) : null
}

/** A named format beats the container that it is built on, which beats a bare description. */
function specificity(claim: Claim | null): number {
  if (!claim) return 0
  if (claim.format) return claim.format.container ? 2 : 4
  return claim.mime === unknownMime ? 1 : 3
}

async function identifyBinary(probe: Probe, own: Parsed | undefined): Promise<Identity> {
  const { head } = probe
  const byHeader = detectByHeader(probe)
  if (byHeader) return identityOf(byHeader)
  // Inflating is better evidence than any that the libraries have.
  const deflated = formatById('zlib').detect(probe)
  if (deflated) return parsedIdentity({ ...deflated, parser: 'zlib' })
  const byFileType = await askFileType(head)
  const isWeak = byFileType?.format?.weak ?? false
  // Noise and blanks need no second opinion, which keeps libmagic out of memory for encrypted or empty disks.
  const needsLibmagic = byFileType
    ? isWeak || specificity(byFileType) < 4
    : !opensAtRandom(head) && !isBlankButForText(head)
  const libmagic = needsLibmagic ? await import('./ask-libmagic') : null
  const byLibmagic = (await libmagic?.askLibmagic(head)) ?? null

  const agree = byFileType !== null && byFileType.mime === byLibmagic?.mime
  if (agree && !(isWeak && own)) return identityOf(byFileType, byLibmagic.evidence)
  const doubted = byLibmagic !== null && (await libmagic?.restsOnFewBytes(head))
  // An ID3 tag is a signature of its own, though it is damaged.
  const first = isWeak && head.toString('latin1', 0, 3) !== 'ID3' ? null : byFileType
  const second = doubted ? null : byLibmagic
  const best = specificity(second) > specificity(first) ? second : first
  // A self-extracting program is still an archive, and a bare RIFF still has chunks.
  const parser = own?.parser === 'zip' || own?.parser === 'riff' ? own.parser : null
  if (own && specificity(best) < (parser ? 2 : 4)) return parsedIdentity(own)
  // A tag with nothing behind it is a file of its own, and no damaged MP3.
  const isMp3 = best?.mime === 'audio/mpeg' && id3Length(head) !== probe.size
  if (best)
    return {
      ...identityOf(best, (best === first ? second : first)?.evidence),
      parser: isMp3 ? 'mp3' : parser,
    }
  return identityOf(
    describeUnknown(probe),
    byLibmagic ? `Too little to rely on: ${byLibmagic.evidence}` : undefined,
  )
}

async function decode(head: Buffer, { encoding, bomLength }: TextEncoding): Promise<string> {
  const body = head.subarray(bomLength)
  if (/^utf-(16|32)/.test(encoding)) return decodeWide(body, encoding)
  if (encoding === 'ascii' || encoding === 'utf-8') return body.toString()
  return (await import('../../text/iconv')).iconv.decode(body, encoding)
}

/** Its rules for text are regular expressions, and slow on more. */
const libmagicTextSize = 4096

async function nameText(text: string, complete: boolean): Promise<Claim> {
  const own = detectTextFormat(text, complete)
  if (own) return own
  const utf8 = Buffer.from(text.slice(0, libmagicTextSize))
  const byFileType = await askFileType(utf8)
  const byLibmagic = await (await import('./ask-libmagic')).askLibmagic(utf8)
  // Prose can start with any short signature, so only the binary formats that may be all ASCII count.
  const agree = byFileType?.mime === byLibmagic?.mime && ['pdf', 'ar'].includes(byFileType?.extension ?? '')
  const first = byFileType?.format?.text || agree ? byFileType : null
  // Its guesses at rarer languages rest on a keyword or two, so those need a "#!" line.
  const isTextual = byLibmagic?.format?.text ?? text.startsWith('#!')
  const second =
    isTextual && byLibmagic?.mime !== 'text/plain' && byLibmagic?.mime !== unknownMime ? byLibmagic : null
  return (specificity(second) > specificity(first) ? second : first) ?? claimOf(known('txt'), '')
}

/** An ASCII head says nothing of the rest, so the tail may name the encoding, and UTF-8 is the safe guess. */
async function encodingOf({ head, tail, size }: Probe): Promise<TextEncoding | null> {
  const found = await detectTextEncoding(head)
  if (found?.encoding !== 'ascii' || size === head.length) return found
  if (!isAscii(tail)) return detectTextEncoding(tail.subarray(tail.findIndex((byte) => byte < 0x80)))
  return { ...found, encoding: 'utf-8', evidence: 'Only ASCII characters at the start and end' }
}

const taggedParsers: Record<string, string | undefined> = { 'audio/mpeg': 'mp3', 'audio/flac': 'flac' }

/** Names a source from a bounded head and tail. For jobs only. */
export async function identifySource(source: Content): Promise<Identity> {
  const probe = probeOf(source)
  const cheap = await identifyCheaply(probe)
  if (cheap) return cheap
  const tagged = await detectBehindId3(source, probe.head)
  if (tagged) return { ...identityOf(tagged), parser: taggedParsers[tagged.mime] ?? null }
  const own = detectParser(probe)
  const encoding = await encodingOf(probe)
  if (!encoding) return identifyBinary(probe, own)
  if (own?.encoding) return parsedIdentity(own)
  const claim = await nameText(await decode(probe.head, encoding), probe.size === probe.head.length)
  const isBinaryFormat = claim.format?.text === false
  return isBinaryFormat
    ? identityOf(claim)
    : { ...identityOf(claim, encoding.evidence), encoding: encoding.encoding }
}
