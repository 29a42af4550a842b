import { SourceReader } from '../../bytes/source-reader'
import type { Content } from '../../bytes/content'
import type { Problem } from '@shared/structure'
import { hexDigits } from '@shared/display'
import { listOf } from '../field-list'
import type { Field, Format } from '../format'
import { computedCrc, crcRange, patchChunk, rangeOf, storedCrc, uint32, type Chunk } from './chunk'
import { pngSignature, readSignature } from './signature'

function* chunksOf(reader: SourceReader): Generator<Chunk> {
  for (let offset = 8; offset + 8 <= reader.size;) {
    const head = reader.bytes(offset, 8)
    const declaredLength = head.readUInt32BE()
    const length = Math.min(declaredLength + 12, reader.size - offset)
    const data = { offset: offset + 8, length: Math.min(declaredLength, length - 8) }
    const type = head.toString('latin1', 4)
    yield { offset, length, type, data, declaredLength, truncated: length < declaredLength + 12 }
    if (type === 'IEND') return
    offset += length
  }
}

const headerFields = {
  width: 4,
  height: 4,
  bitDepth: 1,
  colorType: 1,
  compression: 1,
  filter: 1,
  interlace: 1,
}

function chunkFields(reader: SourceReader, chunk: Chunk): Field[] {
  const fields: Field[] = [
    { name: 'length', offset: chunk.offset, length: 4, value: String(chunk.declaredLength) },
    { name: 'type', offset: chunk.offset + 4, length: 4, value: chunk.type },
  ]
  if (chunk.type === 'IHDR' && chunk.data.length === 13) {
    let at = chunk.data.offset
    for (const [name, length] of Object.entries(headerFields)) {
      const offset = (at += length) - length
      const value = String(reader.bytes(offset, length).readUIntBE(0, length))
      const apply = (text: string): ReturnType<typeof patchChunk> =>
        patchChunk(reader, chunk, [{ offset, length, bytes: uint32(Number(text)).subarray(-length) }])
      fields.push({ name, offset, length, type: `u${length * 8}`, value, edit: { text: value, apply } })
    }
  } else if (chunk.data.length > 0) fields.push({ name: 'data', ...chunk.data })
  if (!chunk.truncated)
    fields.push({ name: 'crc', ...crcRange(chunk), value: `0x${hexDigits(storedCrc(reader, chunk), 8)}` })
  return fields
}

const badCrcs = (reader: SourceReader): Chunk[] =>
  [...chunksOf(reader)].filter((c) => !c.truncated && storedCrc(reader, c) !== computedCrc(reader, c))

const png: Format = {
  id: 'png',
  label: 'PNG image',
  detect: ({ head }) =>
    readSignature(head) && {
      name: 'PNG image',
      mime: 'image/png',
      extension: 'png',
      evidence: 'PNG signature',
      confidence: 'certain',
    },
  fields(source: Content) {
    const reader = new SourceReader(source)
    const chunks = Array.from(chunksOf(reader), (chunk) => ({
      name: chunk.type,
      ...rangeOf(chunk),
      children: () => listOf(chunkFields(reader, chunk)),
    }))
    return listOf([{ name: 'Signature', offset: 0, length: Math.min(8, source.size) }, ...chunks])
  },
  check(source) {
    const reader = new SourceReader(source)
    const problems = badCrcs(reader).map((chunk): Problem => ({
      severity: 'error',
      message: `The CRC of ${chunk.type} is wrong.`,
      ...crcRange(chunk),
      fix: { label: 'Recompute the CRC', change: { owner: 'png', name: 'crcs' } },
    }))
    const last = [...chunksOf(reader)].at(-1)
    if (last?.type !== 'IEND' || last.truncated)
      problems.push({
        severity: 'error',
        message: 'The file is truncated.',
        ...rangeOf(last ?? { offset: 0, length: 0 }),
      })
    const header = reader.bytes(16, 13)
    if (header.length < 13) return { headline: '', summary: {}, problems }
    const [width, height] = [header.readUInt32BE(0), header.readUInt32BE(4)]
    const summary = { width, height, bitDepth: header[8], colorType: header[9], frames: 1 }
    return { headline: `${width} × ${height}`, summary, problems }
  },
  extent(source) {
    const reader = new SourceReader(source)
    if (!pngSignature.equals(reader.bytes(0, 8))) return null
    for (const chunk of chunksOf(reader)) {
      if (chunk.truncated || storedCrc(reader, chunk) !== computedCrc(reader, chunk)) return null
      if (chunk.type === 'IEND') return chunk.offset + chunk.length
    }
    return null
  },
  changes: {
    crcs(source) {
      const reader = new SourceReader(source)
      return badCrcs(reader).flatMap((chunk) => patchChunk(reader, chunk, []))
    },
  },
}

export default png
