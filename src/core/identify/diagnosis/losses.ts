import { isAscii, isUtf8 } from 'node:buffer'
import { formatCount, formatSize, plural } from '@shared/display'
import type { Identity } from '@shared/structure'
import { chunksSync } from '../../bytes/byte-source'
import type { Content } from '../../bytes/content'
import type { Control } from '../../jobs/job'
import type { Probe } from '../../structure/format'
import { byteOrderMark, decodeWide, readsAsText, wholeUtf8 } from '../sniffing/unicode'
import type { Diagnosis } from './mangling'
import { destroyed, nameBehindSubstitutes, recognise, recogniseAs, textOf } from './recognise'
import { diagnoseQuestionMarks, diagnoseSevenBits, diagnoseSpaces } from './substitutes'

// Manglings that destroy the data, so that all we can do is say so.

function describeLostObject(text: string): string | null {
  const [, printed, kind] = /^\s*"?(\[object ([A-Z]\w{1,40})\])"?\s*$/.exec(text) ?? []
  if (!printed) return null
  const advice = kind === 'Promise' ? 'await the promise' : 'write the bytes of the object'
  return (
    `The file holds only the text "${printed}": a script turned an object into a string instead of saving its ` +
    `contents. It is beyond repair, since the data never reached the file. The script must ${advice}.`
  )
}

const lfsPointer =
  /^version https:\/\/(?:git-lfs|hawser)\.github\.com\/spec\/v1\s+(?:ext-.*\s+)*oid sha256:([\da-f]{64})\s+size (\d{1,15})\s*$/

function describePointer(text: string): string | null {
  const [, hash, size] = lfsPointer.exec(text) ?? []
  if (!hash) return null
  return (
    `This is a Git LFS pointer, and not the file itself, which has ${formatSize(Number(size))} and the SHA-256 ` +
    `${hash}. Run "git lfs pull" in the repository to fetch it.`
  )
}

/** A few words that were saved in the file's place. */
function diagnoseStandIn({ head, size }: Probe): Diagnosis | null {
  const text = (size <= 2048 && textOf(head)) || ''
  const message = describeLostObject(text) ?? describePointer(text)
  if (!message) return null
  return { headline: 'the data is missing', problem: { severity: 'error', message, offset: 0, length: size } }
}

/** The code pages of consoles, and then those that Get-Content reads. */
const codePages = [437, 850, 866, 852, 857, 737, 775, 862, 1252, 1251, 1250, 936, 932, 949, 950]

/** The format that `text` was before a code page made it text. */
async function nameBeforeDecoding(text: string, size: number): Promise<string | undefined> {
  const { iconv } = await import('../../text/iconv')
  const opening = text.slice(0, 4096).replaceAll('\r\n', '\n')
  for (const page of codePages) {
    const bytes = iconv.encode(opening, `cp${page}`)
    const found = await recogniseAs(bytes, size)
    if (found) return found.name
  }
  return nameBehindSubstitutes(opening, '\ufffd')
}

/** PowerShell takes a program's output for lines of text: CR, LF and CR LF all end one, and each gets CR LF. */
async function diagnoseRedirection({ head, tail, size }: Probe): Promise<Diagnosis | null> {
  // Before a file that starts with a zero, as an MP4 does, this mark reads as UTF-32's.
  const isWide = byteOrderMark(head)?.encoding.endsWith('le') ?? false
  const lineEnd = Buffer.from('\r\n', isWide ? 'utf16le' : 'latin1')
  if (!tail.subarray(-lineEnd.length).equals(lineEnd)) return null
  if (!isWide && (isAscii(head) || !isUtf8(wholeUtf8(head)))) return null
  const text = (isWide ? decodeWide(head, 'utf-16le') : head.toString()).replace(/^\ufeff/, '')
  if (readsAsText(text) || /\r[^\n]|[^\r]\n/.test(text)) return null
  const controls = [...new Set(text)].filter((character) => character < ' ' && !/\s/.test(character)).length
  const name = await nameBeforeDecoding(text, size)
  // An archive of Windows text is UTF-8 with nothing but CR LF too.
  if (isWide ? !name && controls < 12 : controls < 20 || text.split('\r\n').length < 4) return null
  return destroyed(
    name,
    'a PowerShell redirection',
    `PowerShell wrote it as lines of text, as its ">" does, in ${isWide ? 'UTF-16' : 'UTF-8'}`,
    'each CR, LF and CR LF became the same line end. Get the file again with an option such as -o or -OutFile, ' +
      'or redirect in cmd.exe or PowerShell 7.4',
    { offset: 0, length: Math.min(size, 8) },
  )
}

const replacement = Buffer.from('\ufffd')

function countIn(bytes: Buffer): number {
  let count = 0
  for (let at = bytes.indexOf(replacement); at >= 0; at = bytes.indexOf(replacement, at + 3)) count++
  return count
}

function countReplacements(source: Content, control: Control): number {
  let count = 0
  let carried = Buffer.alloc(0)
  for (const { bytes, offset } of chunksSync(source)) {
    control.progress(offset, source.size)
    count += countIn(bytes) + countIn(Buffer.concat([carried, bytes.subarray(0, 2)]))
    carried = Buffer.from(bytes.subarray(-2))
  }
  return count
}

async function diagnoseReplacement(
  source: Content,
  probe: Probe,
  identity: Identity | null,
  control: Control,
): Promise<Diagnosis | null> {
  const { head } = probe
  const inHead = countIn(head)
  if (inHead === 0 || !isUtf8(wholeUtf8(head))) return null
  const text = head.toString()
  const fragile = nameBehindSubstitutes(text, '\ufffd')
  const intact = await recognise(probe)
  const isDense = inHead >= 4 && inHead >= text.length / 50
  // Text may hold U+FFFD for its own reasons, and so may an archive or a database of text.
  const wasBinary = readsAsText(text)
    ? (fragile && head.includes(0)) || (isDense && intact?.isText === false)
    : fragile || intact?.parser || isDense
  if (!wasBinary) return null
  const count = countReplacements(source, control)
  return destroyed(
    fragile ?? intact?.name ?? (identity?.parser ? identity.name : undefined),
    'decoding as UTF-8',
    `it was decoded as UTF-8 text, which put the replacement character (EF BF BD) in ${plural(count, 'place')}`,
    `at least ${formatCount(count)} ${count === 1 ? 'byte was' : 'bytes were'} lost. Get the file again, and read it as bytes`,
    { offset: head.indexOf(replacement), length: replacement.length },
  )
}

/** `identity` is null for bytes that were found under other manglings. */
export const diagnoseLoss = async (
  source: Content,
  probe: Probe,
  identity: Identity | null,
  control: Control,
): Promise<Diagnosis | null> =>
  diagnoseStandIn(probe) ??
  (await diagnoseRedirection(probe)) ??
  (await diagnoseReplacement(source, probe, identity, control)) ??
  (await diagnoseSpaces(source, probe, control)) ??
  (await diagnoseQuestionMarks(source, probe, control)) ??
  diagnoseSevenBits(source, probe, control)
