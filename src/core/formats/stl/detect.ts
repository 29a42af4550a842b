import { plural } from '@shared/display'
import type { Detection } from '../../structure/format'
import { narrow, textEncodingOf, type TextEncoding } from './ascii/text-encoding'
import {
  countAfterSlip,
  hasSaneVertices,
  headerSize,
  looksLikeTriangle,
  recordOffset,
  recordRoom,
  recordSize,
  recordsIn,
  recordsStart,
  shareOf,
} from './binary/records'

export interface Verdict extends Pick<Detection, 'evidence' | 'confidence'> {
  /** Null for a binary STL. */
  text: TextEncoding | null
}

/** Records that read as triangles outweigh the word "solid", and STL keywords outweigh a size that fits. */
export const judge = (head: Buffer, size: number): Verdict | null =>
  byRecords(head, size) ?? byKeywords(head) ?? bySlippedRecords(head, size) ?? byCount(head, size)

/** Text and perhaps colours, then nothing but padding. Bytes above ASCII may be of any encoding. */
function isPlainHeader(head: Buffer): boolean {
  const header = head.toString('latin1', 0, headerSize).replace(/COLOR=.{4}|MATERIAL=.{12}/gs, '')
  return /^[\t\n\r -~\x80-\xff]*\0*$/.test(header)
}

const longestSlip = 1024

const binary = (confidence: Verdict['confidence'], evidence: string): Verdict => ({
  text: null,
  confidence,
  evidence,
})

function byRecords(head: Buffer, size: number): Verdict | null {
  if (head.length < recordsStart) return null
  const declared = head.readUInt32LE(headerSize)
  if (size <= recordsStart + 2 && /^\s*$/.test(head.toString('latin1', recordsStart)))
    return declared === 0 && isPlainHeader(head)
      ? binary('likely', 'an 80-byte header and a count of 0')
      : null
  const records = recordsIn(head.subarray(recordsStart, recordOffset(Math.min(declared || 64, 64))))
  if (size === recordOffset(declared) && shareOf(records, hasSaneVertices) >= 0.5)
    return binary('certain', `the size fits a count of ${plural(declared, 'triangle')}, 50 bytes each`)
  const triangles = records.filter(looksLikeTriangle).length
  if (triangles < 0.75 * records.length || triangles < (isPlainHeader(head) ? 1 : 4)) return null
  return binary(triangles >= 8 ? 'certain' : 'likely', 'the 50-byte records after byte 84 read as triangles')
}

/** Bytes lost or added early put most of the head's records out of step, by what the size is off. */
function bySlippedRecords(head: Buffer, size: number): Verdict | null {
  if (head.length < recordOffset(2)) return null
  const surplus = size - recordOffset(head.readUInt32LE(headerSize))
  const isNear = Math.abs(surplus) <= longestSlip
  const inHeader = isNear ? null : countAfterSlip(head, size)
  if (surplus === 0 || !(isNear || inHeader)) return null
  const [inStep, shifted] = [0, (size - recordsStart) % recordSize].map((by) =>
    recordsIn(head.subarray(recordsStart + by, recordOffset(64) + by)).map(looksLikeTriangle),
  )
  const triangles = shifted.filter((isTriangle, index) => isTriangle || inStep[index]).length
  if (triangles < Math.max(2, 0.75 * shifted.length - 1)) return null
  // What only looks like a longer header may be a prefix, such as a byte-order mark or HTTP's headers.
  const mayBePrefixed =
    !!inHeader?.length && !/^[!-~][^\n]*$/.test(head.toString('latin1', 0, inHeader.length))
  return binary(
    triangles >= 8 && !mayBePrefixed ? 'certain' : 'likely',
    'a count that nearly fits the size, and 50-byte records that read as triangles but are out of step',
  )
}

function byCount(head: Buffer, size: number): Verdict | null {
  if (head.length < recordsStart || !isPlainHeader(head)) return null
  const declared = head.readUInt32LE(headerSize)
  const isPadded = head[headerSize - 1] === 0 || head[headerSize - 1] === 0x20
  if (size === recordsStart && isPadded && /[^\s -~\u00a0-\ufffc]/.test(head.toString('utf8', headerSize)))
    return binary('likely', 'a padded text header and a count, but no triangles')
  if (declared === 0 || declared !== recordRoom(size)) return null
  return binary('likely', `a text header, and room for its count of ${plural(declared, 'triangle')}`)
}

const commentLine = /^(?:#|;|\/\/)/
const keywordLine = /^(?:solid|facet|outer|vertex|end ?(?:loop|facet|solid))\b/i

function byKeywords(head: Buffer): Verdict | null {
  const text = textEncodingOf(head)
  const body = narrow(Buffer.from(head.subarray(text.start)), text).toString('latin1')
  if (!/solid|facet/i.test(body)) return null
  const lines = body
    .split(/[\n\r]+/)
    .map((line) => line.trim().replace(/\s+/g, ' '))
    .filter((line) => line !== '' && !commentLine.test(line))
  const opens = /^solid/i.test(lines[0] ?? '')
  const [, second = ''] = lines
  const hasFacet = /\bfacet\b.{0,400}?\bvertex [-+.\d\xe2]/i.test(lines.slice(0, 64).join(' '))
  if (opens && (hasFacet || /^facet normal\b/i.test(second)))
    return { text, confidence: 'certain', evidence: '"solid", followed by facets' }
  if (opens && (/^end ?solid/i.test(second) || (lines.length === 1 && / endsolid\b/i.test(lines[0]))))
    return { text, confidence: 'certain', evidence: '"solid", followed by "endsolid"' }
  if (hasFacet && lines.filter((line) => keywordLine.test(line)).length >= 0.9 * lines.length)
    return { text, confidence: 'likely', evidence: 'lines of "facet" and "vertex"' }
  return null
}
