import { isAscii, isUtf8 } from 'node:buffer'
import { hexBytes } from '@shared/display'
import { chunksSync } from '../../bytes/byte-source'
import type { Content } from '../../bytes/content'
import { recordFloats, recordSize, recordsStart } from '../../formats/stl/binary/records'
import { areaVector } from '../../formats/stl/triangle'
import type { Control } from '../../jobs/job'
import type { Probe } from '../../structure/format'
import { readsAsText, wholeUtf8 } from '../sniffing/unicode'
import type { Diagnosis } from './mangling'
import { destroyed, nameBehindSubstitutes, nameInSevenBits, recognise, recogniseAs } from './recognise'

// Programs that put one byte in the place of others. The sign is that those others are nowhere in the file.

const [space, questionMark] = Buffer.from(' ?')

function lacks(source: Content, values: number[], control: Control): boolean {
  for (const { bytes, offset } of chunksSync(source)) {
    control.progress(offset, source.size)
    if (values.some((value) => bytes.includes(value))) return false
  }
  return true
}

function countsOf(bytes: Buffer): number[] {
  const counts = new Array<number>(256).fill(0)
  for (let index = 0; index < bytes.length; index++) counts[bytes[index]]++
  return counts
}

const sum = (counts: number[]): number => counts.reduce((total, count) => total + count, 0)
const kinds = (counts: number[]): number => counts.filter(Boolean).length

export async function diagnoseSpaces(
  source: Content,
  probe: Probe,
  control: Control,
): Promise<Diagnosis | null> {
  const { head, size } = probe
  if (head.includes(0) || !head.includes(space)) return null
  const text = head.toString('latin1')
  if (readsAsText(text) && isUtf8(wholeUtf8(head))) return null
  const asIs = await recognise(probe)
  const mended = await recogniseAs(Buffer.from(text.replaceAll(' ', '\0'), 'latin1'), size)
  const format = asIs?.isText === false ? asIs : mended
  // Text in a code page may start as a signature does, but it does not make a mesh.
  if (!format || (readsAsText(text) && (!format.parser || (asIs?.isText && format.parser === asIs.parser))))
    return null
  // Random data has a zero for every 13 of these controls. Short files show it in the numbers of their header.
  const isBeyondChance = sum(countsOf(head).slice(0x0e, 0x1b)) >= 13 * 16
  const hasBlankFields = format.mime !== 'application/pdf' && / {2}|JFIF /.test(text.slice(0, 128))
  if (!(isBeyondChance || hasBlankFields) || !lacks(source, [0], control)) return null
  return destroyed(
    format.name,
    'a text editor',
    'an editor such as Notepad saved it, which turned each zero byte into a space (20)',
    'the spaces that were zeros look the same as the others. Get the file again',
    { offset: head.indexOf(space), length: 1 },
  )
}

export async function diagnoseSevenBits(
  source: Content,
  probe: Probe,
  control: Control,
): Promise<Diagnosis | null> {
  const { head } = probe
  const text = head.toString('latin1')
  if (!isAscii(head) || readsAsText(text)) return null
  // The high bytes are not lost if they stand as HTML's escapes.
  if ((text.match(/&#?\w{2,8};/g)?.length ?? 0) > head.length / 100) return null
  const counts = countsOf(head)
  const format = await recognise(probe)
  const signed = nameInSevenBits(head)
  // An archive of text is ASCII too, but has few controls besides zeros.
  const isNoise = kinds(counts) >= 100 && sum(counts.slice(0x0e, 0x20)) >= head.length / 32
  if (!signed && !(isNoise && format?.parser)) return null
  for (const { bytes, offset } of chunksSync(source)) {
    control.progress(offset, source.size)
    if (!isAscii(bytes)) return null
  }
  return destroyed(
    signed ?? format?.name,
    'a 7-bit transfer',
    'a 7-bit transfer cleared the high bit of every byte',
    'nothing tells which bytes had it set. Get the file again, in binary mode',
    { offset: 0, length: Math.min(source.size, 8) },
  )
}

/** The bytes to which a code page gives no character. */
const gaps = Object.entries({
  'Windows-1252': '818d8f909d',
  'Windows-1250': '8183889098',
  'Windows-1253': '81888a8c8d8e8f90989a9c9d9e9faad2ff',
  'Windows-1254': '818d8e8f909d9e',
  'Windows-1257': '8183888a8c90989a9c9fa1a5',
  'Windows-1251': '98',
})
  .map(([page, hex]) => ({ page, bytes: [...Buffer.from(hex, 'hex')] }))
  .sort((a, b) => b.bytes.length - a.bytes.length)

/** How likely it is that just these bytes are missing by chance, given how rare the other high bytes are. */
function chanceOfGap(counts: number[], gap: number[]): number {
  const others = counts.filter((_, byte) => byte >= 0x80 && !gap.includes(byte))
  const missing = others.length - kinds(others)
  // A mesh repeats each number about six times, so a count is worth less than it says.
  const ofRarest = Math.exp((-gap.length * Math.min(...others)) / 6)
  return gap.reduce(
    (chance, _, index) => (chance * (missing + index + 1)) / (others.length + index + 1),
    ofRarest,
  )
}

/** How far a triangle's normal is from the one that its vertices give. */
function normalError(floats: number[]): number {
  const area = areaVector(floats)
  const length = Math.hypot(...area)
  return Math.hypot(...area.map((part, axis) => part / length - floats[axis]))
}

/** A mesh has too few different numbers for statistics. Its normals show it, if they come right once a "?" is undone. */
function normalsNeed(head: Buffer, gap: number[]): boolean {
  let mended = 0
  for (let at = recordsStart; at + recordSize <= head.length && mended < 2; at += recordSize) {
    const record = Buffer.from(head.subarray(at, at + recordSize))
    const error = normalError(recordFloats(record))
    const mends = (byte: number, index: number): boolean =>
      byte === questionMark &&
      gap.some(
        (lost) => normalError(recordFloats(Buffer.from(record).fill(lost, index, index + 1))) < error / 100,
      )
    if (error > 1e-3 && record.some(mends)) mended++
  }
  return mended === 2
}

/** With `isSound`, the parser found no fault, and so it takes more to convince. */
export async function diagnoseQuestionMarks(
  source: Content,
  probe: Probe,
  control: Control,
  isSound = false,
): Promise<Diagnosis | null> {
  const { head } = probe
  const text = head.includes(questionMark) ? head.toString('latin1') : ''
  if (readsAsText(text)) return null
  const counts = countsOf(head)
  const marks = counts[questionMark]
  const format = await recognise(probe)
  const name = format?.name ?? nameBehindSubstitutes(text, '?')
  const diagnosis = (how: string): Diagnosis =>
    destroyed(
      name,
      'a code page',
      `it was copied as text ${how} into "?"`,
      'nothing tells which byte each "?" stands for. Get the file again, and copy it as bytes',
      { offset: head.indexOf(questionMark), length: 1 },
    )

  const high = sum(counts.slice(0x80))
  if (high <= marks / 20 || isUtf8(wholeUtf8(head))) {
    // Half of all random bytes are beyond ASCII. Floats are rich in 3F too, but seldom have it three times running.
    const isNoise = kinds(counts.slice(0, 0x80)) >= 100 && marks >= head.length / 4
    const isMarked = !isSound && name !== undefined && marks >= head.length / 20 && /\?\?/.test(text)
    const isLikely = isNoise || (isMarked && (format?.parser || !format || marks >= head.length / 8))
    return isLikely ? diagnosis('in ASCII or UTF-8, which turned each byte that is no character') : null
  }
  if (!name) return null
  const isInExcess = (gap: number[]): boolean => marks >= ((1 + gap.length / 3) * high) / 128
  const found = gaps.find(
    ({ bytes }) =>
      bytes.every((byte) => counts[byte] === 0) &&
      ((isInExcess(bytes) && chanceOfGap(counts, bytes) < (isSound ? 1e-7 : format?.parser ? 1e-4 : 1e-9)) ||
        (format?.parser === 'stl' && normalsNeed(head, bytes))) &&
      lacks(source, bytes, control),
  )
  return found
    ? diagnosis(
        `in a code page such as ${found.page}, which turned each ${hexBytes(Buffer.from(found.bytes)).replaceAll(' ', ', ')}`,
      )
    : null
}
