import { isUtf8 } from 'node:buffer'
import { formatCount, plural } from '@shared/display'
import type { Identity } from '@shared/structure'
import { chunksSync } from '../../bytes/byte-source'
import type { Content } from '../../bytes/content'
import type { Control } from '../../jobs/job'
import type { Probe } from '../../structure/format'
import { known } from '../sniffing/catalogue'
import { readsAsText, wholeUtf8 } from '../sniffing/unicode'
import type { Diagnosis } from './mangling'
import { recognise, withArticle } from './recognise'

// Manglings that destroy the data, so that all we can do is say so.

export function diagnoseLostObject(text: string, size: number): Diagnosis | null {
  const [, printed, kind] = /^\s*"?(\[object ([A-Z]\w{1,40})\])"?\s*$/.exec(text) ?? []
  if (!printed) return null
  const advice = kind === 'Promise' ? 'await the promise' : 'write the bytes of the object'
  const message =
    `The file holds only the text "${printed}": a script turned an object into a string instead of saving its ` +
    `contents. It is beyond repair, since the data never reached the file. The script must ${advice}.`
  return { headline: 'the data is missing', problem: { severity: 'error', message, offset: 0, length: size } }
}

const replacement = Buffer.from('\ufffd')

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

export async function diagnoseReplacement(
  source: Content,
  probe: Probe,
  identity: Identity,
  control: Control,
): Promise<Diagnosis | null> {
  const { head } = probe
  const inHead = countIn(head)
  if (inHead === 0 || !isUtf8(wholeUtf8(head))) return null
  const text = head.toString()
  const fragile = Object.entries(fragileSignatures).find(([, hex]) =>
    text.startsWith(Buffer.from(hex, 'hex').toString()),
  )
  const intact = await recognise(probe)
  const isDense = inHead >= 4 && inHead >= text.length / 50
  // Text may hold U+FFFD for its own reasons, and so may an archive or a database of text.
  const wasBinary = readsAsText(text)
    ? (fragile && head.includes(0)) || (isDense && intact?.isText === false)
    : fragile || intact?.parser || isDense
  if (!wasBinary) return null
  const name = fragile ? known(fragile[0]).name : (intact?.name ?? (identity.parser && identity.name))
  const count = countReplacements(source, control)
  const message =
    `This was ${name ? withArticle(name) : 'binary data'} until it was decoded as UTF-8 text, which put the replacement ` +
    `character (EF BF BD) in ${plural(count, 'place')}. It is beyond repair: at least ${formatCount(count)} ` +
    `${count === 1 ? 'byte was' : 'bytes were'} lost. Get the file again, and read it as bytes.`
  return {
    headline: 'destroyed by decoding as UTF-8',
    problem: { severity: 'error', message, offset: head.indexOf(replacement), length: replacement.length },
  }
}
