import { createHash } from 'node:crypto'
import { printable } from '@shared/display'
import { between, rangeEnd, type ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { flags } from '../../structure/integers'

const embedded = 0xfade0cc0
const codeDirectory = 0xfade0c02
const entitlements = 0xfade7171
const blobNames: Record<number, string | undefined> = {
  [embedded]: 'Embedded signature',
  [codeDirectory]: 'Code directory',
  [entitlements]: 'Entitlements',
  0xfade0c01: 'Requirements',
  0xfade7172: 'DER entitlements',
  0xfade0b01: 'CMS signature',
}
const hashes: Record<number, string | undefined> = { 1: 'sha1', 2: 'sha256', 3: 'sha256', 4: 'sha384' }
const signingFlags = flags({ 2: 'ad hoc', 0x10000: 'hardened runtime', 0x20000: 'signed by the linker' })
const blobLimit = 64

interface Pages {
  hashesAt: number
  count: number
  end: number
  hashSize: number
  hash: string | undefined
  pageSize: number
}

function directory(d: Decoder): Pages {
  d.u32('version', { hex: true })
  d.u32('flags', { hex: true, meaning: signingFlags })
  const hashesAt = d.start + d.u32('hashOffset')
  const identifierAt = d.start + d.u32('identifierOffset')
  d.u32('specialSlotCount')
  const [count, end, hashSize] = [d.u32('pageCount'), d.u32('codeLimit'), d.u8('hashSize')]
  const hash = hashes[d.u8('hashType', { names: hashes })]
  d.u8('platform')
  const power = d.u8('pageSizePower')
  if (d.showing) {
    if (identifierAt >= d.offset && identifierAt < d.limit)
      d.at(identifierAt, (inner) =>
        inner.within(d.limit - identifierAt, (d) => printable(d.zeroText('identifier'))),
      )
    if (hashesAt + count * hashSize <= d.limit)
      d.at(hashesAt, (d) => d.table('Page hashes', count, hashSize, (d) => d.hex('hash', hashSize)))
  }
  return { hashesAt, count, end, hashSize, hash, pageSize: 2 ** power }
}

/** The blobs that the index lists. A signature is big-endian in any file. */
function blobs(d: Decoder): (ByteRange & { magic: number })[] {
  d.order = 'big'
  if (d.u32('magic', { hex: true, names: blobNames }) !== embedded) return []
  d.u32('length')
  const count = Math.min(d.u32('count'), blobLimit)
  const offsets = Array.from({ length: count }, () =>
    d.group('Index entry', (entry) => (entry.u32('slot', { hex: true }), d.start + entry.u32('offset'))),
  )
  return [...new Set(offsets)]
    .filter((offset) => offset + 8 <= d.limit)
    .map((offset) => ({
      offset,
      length: Math.min(d.reader.uint(offset + 4, 4, false), d.limit - offset),
      magic: d.reader.uint(offset, 4, false),
    }))
}

function blob(d: Decoder): Pages | undefined {
  d.order = 'big'
  const magic = d.u32('magic', { hex: true })
  d.u32('length')
  if (magic === entitlements) d.text('plist')
  return magic === codeDirectory ? directory(d) : undefined
}

export function showSignature(d: Decoder): void {
  for (const { offset, length, magic } of blobs(d))
    d.at(offset, (d) => d.part(blobNames[magic] ?? 'Blob', length, blob))
}

/** Holds each page against its hash in the first code directory. Who signed that directory is not verified. */
export function checkPages(d: Decoder, signature: ByteRange): void {
  const found = d
    .probe(signature.offset, blobs, rangeEnd(signature))
    ?.find(({ magic }) => magic === codeDirectory)
  const pages = found && d.probe(found.offset, blob, rangeEnd(found))
  if (!pages?.hash || pages.pageSize < 512 || pages.pageSize > 65_536 || pages.end > d.limit)
    return d.info('signature', signature, 'The code signature has no page hashes that can be checked.')
  const { hashesAt, hashSize, pageSize, end } = pages
  for (let index = 0; index < pages.count && index * pageSize < end; index++) {
    const page = between(index * pageSize, Math.min((index + 1) * pageSize, end))
    d.control.progress(page.offset, end)
    const digest = createHash(pages.hash).update(d.reader.bytes(page.offset, page.length)).digest()
    if (!digest.subarray(0, hashSize).equals(d.reader.bytes(hashesAt + index * hashSize, hashSize)))
      d.warning(
        'page hash',
        page,
        'This page does not have the hash in the code signature, so it changed after it was signed.',
      )
  }
}
