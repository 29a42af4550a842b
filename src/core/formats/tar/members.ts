import type { SourceReader } from '../../bytes/source-reader'
import { blockSize, checksumHolds, hasMagic, numberAt, padded } from './block'

// Finds where things lie, with no decoder: the check, the tree and carving all step by this.

/** A header and the data that it announces. */
export interface Entry {
  offset: number
  type: string
  isSound: boolean
  /** After the header and any blocks of a GNU sparse map. */
  dataOffset: number
  size: number
  end: number
}

/** An entry, after those that only extend it. */
export interface Member {
  entries: Entry[]
  /** It may lie past the end of the file. */
  end: number
  /** Its PAX records or GNU extensions say that the data leaves out holes. */
  isSparse: boolean
  longName?: string
  longLink?: string
}

export interface PaxRecord {
  length: number
  key: string
  /** From the record's start. */
  valueAt: number
}

const extensionLimit = 32
const longestName = 4096
export const isExtension = (type: string): boolean => 'xXLK'.includes(type)
export const hasPaxRecords = (type: string): boolean => 'xXg'.includes(type)

export function textAt(reader: SourceReader, offset: number, length: number): string {
  const bytes = reader.bytes(offset, Math.min(length, longestName))
  return bytes.toString('utf8', 0, bytes.includes(0) ? bytes.indexOf(0) : bytes.length)
}

/** "LENGTH key=value\n", or null if there is none that ends by `limit`. */
export function paxRecordAt(reader: SourceReader, offset: number, limit: number): PaxRecord | null {
  const match = /^(\d{1,15}) ([^=]+)=/.exec(
    reader.bytes(offset, Math.min(1024, limit - offset)).toString('latin1'),
  )
  const length = Number(match?.[1])
  if (!match || length <= match[0].length || offset + length > limit) return null
  return reader.byte(offset + length - 1) === 0x0a
    ? { length, key: match[2], valueAt: match[0].length }
    : null
}

function entryAt(reader: SourceReader, offset: number, paxSize: number | undefined): Entry | null {
  const header = reader.bytes(offset, blockSize)
  const isSound = checksumHolds(header)
  if (!isSound && !(header.length === blockSize && hasMagic(header))) return null
  const type = String.fromCharCode(header[156])
  // Links, devices and folders have no data, whatever size they give.
  const hasData = type < '1' || type > '6'
  const size = hasData ? ((isExtension(type) ? undefined : paxSize) ?? numberAt(header, 124, 12)) : 0
  if (!(size >= 0)) return null
  let dataOffset = offset + blockSize
  for (let goesOn = type === 'S' && header[482]; goesOn; dataOffset += blockSize)
    goesOn = reader.byte(dataOffset + 504) ?? 0
  return { offset, type, isSound, dataOffset, size, end: dataOffset + padded(size) }
}

/** Null where no header can be read. */
export function memberAt(reader: SourceReader, offset: number): Member | null {
  const member: Member = { entries: [], end: offset, isSparse: false }
  let paxSize: number | undefined
  while (member.entries.length < extensionLimit) {
    const entry = entryAt(reader, member.end, paxSize)
    if (!entry) break
    const { type, dataOffset, size } = entry
    member.entries.push(entry)
    member.end = entry.end
    member.isSparse ||= type === 'S'
    if (!isExtension(type)) break
    if (type === 'L') member.longName = textAt(reader, dataOffset, size)
    else if (type === 'K') member.longLink = textAt(reader, dataOffset, size)
    else
      for (
        let at = dataOffset, record;
        (record = paxRecordAt(reader, at, dataOffset + size));
        at += record.length
      ) {
        const { key, valueAt, length } = record
        const value = (): string => textAt(reader, at + valueAt, length - valueAt - 1)
        member.isSparse ||= key.startsWith('GNU.sparse.')
        if (key === 'GNU.sparse.name') member.longName = value()
        else if (key === 'path') member.longName ||= value()
        else if (key === 'linkpath') member.longLink = value()
        else if (key === 'size' && /^\d+$/.test(value())) paxSize = Number(value())
      }
  }
  return member.entries.length > 0 ? member : null
}

export type Dialect = 'V7' | 'ustar' | 'GNU' | 'star'

export function dialectOf(header: Buffer): Dialect {
  if (!hasMagic(header)) return 'V7'
  if (header[262] === 0x20) return 'GNU'
  return header.toString('latin1', 508, 512) === 'tar\0' ? 'star' : 'ustar'
}

export function nameOf(reader: SourceReader, { entries, longName }: Member): string {
  if (longName) return longName
  const { offset } = entries.at(-1)!
  const prefixLength = { V7: 0, GNU: 0, ustar: 155, star: 131 }[dialectOf(reader.bytes(offset, blockSize))]
  const prefix = textAt(reader, offset + 345, prefixLength)
  return (prefix && `${prefix}/`) + textAt(reader, offset, 100)
}
