import { printable } from '@shared/display'
import type { SourceReader } from '../../bytes/source-reader'
import type { Decoder } from '../../structure/decoder'
import { integerFacts, typedInteger, type IntegerRule } from '../../structure/integers'
import { stopped } from '../../structure/scope'

/** An unsigned LEB128 number, exact to 2^53. Its length is 11 if it has no end, and may pass `limit`. */
export function lebAt(
  reader: SourceReader,
  offset: number,
  limit: number,
): { value: number; length: number } {
  let value = 0
  for (let length = 0; length < 10; length++) {
    const byte = offset + length < limit ? reader.uint(offset + length, 1, true) : 0
    value += (byte & 0x7f) * 128 ** length
    if (byte < 0x80) return { value, length: length + 1 }
  }
  return { value, length: 11 }
}

/** An edit keeps the number's length, as padded forms are allowed. */
export function leb(d: Decoder, name: string, rule: IntegerRule = {}, signed = false): number {
  const { value, length } = lebAt(d.reader, d.offset, d.limit)
  if (length > 10)
    d.stop('number', { offset: d.offset, length: 10 }, `The ${name} here is a number with no end.`)
  d.field(name, length, (range) => {
    const stored = d.reader
      .bytes(range.offset, length)
      .reduceRight((sum, byte) => (sum << 7n) | BigInt(byte & 0x7f), 0n)
    const exact = signed ? BigInt.asIntN(7 * length, stored) : stored
    const facts = integerFacts(length > 6 ? exact : Number(exact), 32, rule)
    const edit = d.editor(range, facts.value, (text) => {
      const typed = typedInteger(
        name,
        text,
        { bits: Math.min(7 * length, length > 5 ? 64 : 32), signed },
        rule,
      )
      return Uint8Array.from(
        { length },
        (_, at) => Number((typed >> BigInt(7 * at)) & 0x7fn) | (at < length - 1 ? 0x80 : 0),
      )
    })
    return { type: signed ? 'sleb128' : 'uleb128', ...facts, edit }
  })
  return value
}

export const nameIn = (d: Decoder, name: string): string => printable(d.text(name, leb(d, `${name}Length`)))

const types: Record<number, string | undefined> = {
  0x7f: 'i32',
  0x7e: 'i64',
  0x7d: 'f32',
  0x7c: 'f64',
  0x7b: 'v128',
  0x78: 'i8',
  0x77: 'i16',
  0x74: 'nullexnref',
  0x73: 'nullfuncref',
  0x72: 'nullexternref',
  0x71: 'nullref',
  0x70: 'funcref',
  0x6f: 'externref',
  0x6e: 'anyref',
  0x6d: 'eqref',
  0x6c: 'i31ref',
  0x6b: 'structref',
  0x6a: 'arrayref',
  0x69: 'exnref',
  0x64: 'ref',
  0x63: 'ref null',
}

/** Ends the section's entries at a code that may come from a newer proposal, and so is no proof of damage. */
export function unfamiliar(d: Decoder, what: string): never {
  d.warning(
    'unfamiliar',
    d.last,
    `This ${what} is not one of WebAssembly 3.0, so the rest of its section is not read.`,
  )
  throw stopped
}

export function valueType(d: Decoder, name: string): string {
  const type = types[d.u8(name, { hex: true, names: types })] ?? unfamiliar(d, 'type')
  if (type.startsWith('ref')) leb(d, 'heapType', {}, true)
  return type
}

export function limits(d: Decoder): string {
  const flags = d.u8('limits', { hex: true })
  const range = `${leb(d, 'minimum')} to ${flags & 1 ? leb(d, 'maximum') : 'any'}`
  if (flags & 8) leb(d, 'pageSizePower')
  return range
}

const operations: Record<number, string | undefined> = {
  0x0b: 'end',
  0x23: 'global.get',
  0x41: 'i32.const',
  0x42: 'i64.const',
  0x43: 'f32.const',
  0x44: 'f64.const',
  0x6a: 'i32.add',
  0x6b: 'i32.sub',
  0x6c: 'i32.mul',
  0x7c: 'i64.add',
  0x7d: 'i64.sub',
  0x7e: 'i64.mul',
  0xd0: 'ref.null',
  0xd2: 'ref.func',
  0xfb: 'aggregate',
  0xfd: 'vector',
}
/** How many indexes follow each aggregate instruction that is constant. */
const aggregateIndexes: Record<number, number | undefined> = {
  0: 1,
  1: 1,
  6: 1,
  7: 1,
  8: 2,
  26: 0,
  27: 0,
  28: 0,
}

export function constant(d: Decoder, name: string): void {
  d.group(name, (d) => {
    for (let code = 0; code !== 0x0b;) {
      code = d.u8('operation', { hex: true, names: operations })
      if (!operations[code]) unfamiliar(d, 'constant instruction')
      if (code === 0x41 || code === 0x42 || code === 0xd0) leb(d, 'value', {}, true)
      else if (code === 0x23 || code === 0xd2) leb(d, 'index')
      else if (code === 0x43 || code === 0x44) d.float('value', code === 0x43 ? 4 : 8)
      else if (code === 0xfd)
        d.hex('value', leb(d, 'instruction') === 12 ? 16 : unfamiliar(d, 'constant instruction'))
      else if (code === 0xfb)
        for (
          let left = aggregateIndexes[leb(d, 'instruction')] ?? unfamiliar(d, 'constant instruction');
          left > 0;
          left--
        )
          leb(d, 'index')
    }
  })
}
