import { hexDigits, printable } from '@shared/display'
import { UserError } from '@shared/errors'
import type { Decoder } from '../../../structure/decoder'
import type { Field } from '../../../structure/field-list'
import type { IntegerRule } from '../../../structure/integers'
import { headRange, maxInteger, type Chunk } from '../chunk'
import type { PngFile } from '../png-file'

// The kinds of value that chunks are made of.

export interface ChunkContext {
  png: PngFile
  chunk: Chunk
  /** The bytes of metadata that may still be inflated. */
  budget: { bytes: number }
}

/** Decodes a chunk's data, and gives a few words that sum it up. */
export type Definition = (d: Decoder, context: ChunkContext) => string | undefined

export const oneOf = (names: IntegerRule['names']): IntegerRule => ({ names, onlyNamed: true })

/** Four-byte integers have 31 bits, with or without a sign. */
export const unsigned: IntegerRule = { max: maxInteger }
export const signed: IntegerRule = { min: -maxInteger, max: maxInteger }
export const positive: IntegerRule = { min: 1, max: maxInteger }

export const pixels = (count: number): string => (count === 1 ? 'pixel' : 'pixels')
export const side: IntegerRule = { ...positive, meaning: pixels }

export const cssColor = (samples: Iterable<number>): string =>
  `#${Array.from(samples, (sample) => hexDigits(sample, 2)).join('')}`

export const opaque = (d: Decoder, name = 'data', length = d.left): undefined =>
  void d.bytes(name, length, () => ({ type: 'bytes' }))

/** Unlike `d.field`, this shows an empty field too, so that it can be typed into. */
export function keptField(d: Decoder, name: string, length: number, facts: () => Partial<Field>): void {
  d.skip(length)
  if (d.showing) d.add({ name, ...d.last, ...facts() })
}

/** As many records of one size as fit. Any bytes are valid in them, so the check does not visit them. */
export function records(d: Decoder, size: number, item: (d: Decoder, index: number) => void): number {
  const count = Math.floor(d.left / size)
  if (d.showing) d.array(count, size, item)
  else d.skip(count * size)
  return count
}

export const excerpt = (text: string, limit = 200): string =>
  printable(text.slice(0, limit).replace(/\s*\n\s*/g, ' ')) + (text.length > limit ? '…' : '')

export const encodingNames = { latin1: 'Latin-1', utf8: 'UTF-8' }

export type TextEncoding = keyof typeof encodingNames

export const fitsLatin1 = (text: string): boolean => !/[\u0100-\uffff]/.test(text)

export function encodeText(text: string, encoding: TextEncoding): Buffer {
  if (text.includes('\0')) throw new UserError('Text in a PNG cannot hold a zero character.')
  if (encoding === 'latin1' && !fitsLatin1(text))
    throw new UserError('This field holds Latin-1 characters only.')
  return Buffer.from(text, encoding)
}

interface StringOptions {
  encoding?: TextEncoding
  /** It runs to the end of the chunk, with no zero byte. */
  last?: boolean
  /** Says what a wrong one lacks. */
  rule?: (text: string) => string | null
}

const stringLimit = 4096

/** Text that ends at a zero byte. An edit may change its length. */
export function string(d: Decoder, chunk: Chunk, name: string, options: StringOptions = {}): string {
  const { encoding = 'latin1', last, rule } = options
  const bytes = d.peek(stringLimit)
  const length = last ? bytes.length : bytes.indexOf(0)
  if (length < 0)
    d.stop(name, headRange(chunk), `${chunk.type}'s ${name} should end with a zero byte, but none follows.`)
  const text = bytes.toString(encoding, 0, length)
  keptField(d, name, length + (last ? 0 : 1), () => ({
    type: encodingNames[encoding],
    value: excerpt(text),
    raw: text,
    edit: d.editor({ offset: d.last.offset, length }, text, (typed) => {
      const fault = rule?.(typed)
      if (fault) throw new UserError(`The ${name} ${fault}.`)
      return encodeText(typed, encoding)
    }),
  }))
  const broken = rule?.(text)
  if (broken) d.error(name, d.last, () => `${chunk.type}'s ${name} "${excerpt(text, 40)}" ${broken}.`)
  return text
}

export const keyword: StringOptions = {
  rule(text) {
    if (text.length < 1 || text.length > 79) return 'should have 1 to 79 characters'
    if (/[^ -~\u00a1-\u00ff]/.test(text)) return 'should hold only printable Latin-1 characters'
    return /^ | $| {2}/.test(text) ? 'should have no leading, trailing or double spaces' : null
  },
}
