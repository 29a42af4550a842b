import { formatSize, printable } from '@shared/display'
import { UserError } from '@shared/errors'
import { inflateBytes, isSound } from '../../bytes/inflate'
import type { Input } from '../../structure/scope'
import type { PdfObject, Resolve } from './pieces'
import { entryOf, itemsOf, nameOf, numberOf } from './syntax'

export interface Filter {
  name: string
  parameter(key: string, usual: number): number
}

/** The most that is decoded in memory. A stream that is only deflated has no such limit. */
export const decodeLimit = 64 * 2 ** 20

/** A stream that may well be sound, but is beyond us. */
export class Undecodable extends UserError {}

const tooLarge = (): Undecodable =>
  new Undecodable(`This stream takes more than ${formatSize(decodeLimit)} to decode.`)

/** Their data is a picture's own file or code, and is given as it is. */
export const isPictureFilter = ({ name }: Filter): boolean => /^(DCT|JPX|JBIG2|CCITTFax)Decode$/.test(name)

export function filtersOf({ value }: PdfObject, resolve: Resolve): Filter[] {
  const parameters = itemsOf(resolve(entryOf(value, 'DecodeParms')))
  return itemsOf(resolve(entryOf(value, 'Filter'))).map((filter, index) => ({
    name: nameOf(resolve(filter)) ?? 'an unnamed filter',
    parameter: (key, usual) => numberOf(resolve(entryOf(resolve(parameters[index]), key))) ?? usual,
  }))
}

function fromAscii85(bytes: Buffer): Buffer {
  const text = bytes.toString('latin1').replace(/^\s*<~|~[^]*|[\s\0]/g, '')
  if (/[^!-uz]/.test(text)) throw new UserError('This stream is damaged: it is not ASCII85.')
  const digits = text.replaceAll('z', '!!!!!')
  const output = Buffer.alloc(4 * Math.ceil(digits.length / 5))
  for (let group = 0; 5 * group < digits.length; group++) {
    let value = 0
    for (let at = 5 * group; at < 5 * group + 5; at++)
      value = 85 * value + (digits.charCodeAt(at) || 117) - 33
    output.writeUInt32BE(value >>> 0, 4 * group)
  }
  return output.subarray(0, Math.floor((4 * digits.length) / 5))
}

function paeth(left: number, up: number, corner: number): number {
  const [a, b, c] = [Math.abs(up - corner), Math.abs(left - corner), Math.abs(left + up - 2 * corner)]
  return a <= b && a <= c ? left : b <= c ? up : corner
}

function unpredicted(bytes: Buffer, { parameter }: Filter): Buffer {
  const predictor = parameter('Predictor', 1)
  if (predictor <= 1) return bytes
  const depth = parameter('BitsPerComponent', 8)
  const bits = depth * parameter('Colors', 1)
  const [step, width] = [Math.ceil(bits / 8), Math.ceil((bits * parameter('Columns', 1)) / 8)]
  const isPng = predictor >= 10
  if (!(step > 0 && width > 0) || (!isPng && depth !== 8))
    throw new Undecodable('This stream has a predictor that is not decoded here.')
  const output = Buffer.alloc(bytes.length)
  let made = 0
  for (let at = 0; at < bytes.length;) {
    const kind = isPng ? bytes[at++] : 1
    if (kind > 4) throw new UserError('This stream is damaged: a row names no known predictor.')
    for (let column = 0; column < width && at < bytes.length; column++, made++) {
      const left = column >= step ? output[made - step] : 0
      const up = made >= width ? output[made - width] : 0
      const corner = column >= step && made >= width ? output[made - width - step] : 0
      const guess =
        kind === 4 ? paeth(left, up, corner) : kind === 3 ? (left + up) >> 1 : kind === 2 ? up : kind * left
      output[made] = bytes[at++] + guess
    }
  }
  return output.subarray(0, made)
}

function undo(bytes: Buffer, filter: Filter): Buffer {
  if (filter.name === 'ASCII85Decode') return fromAscii85(bytes)
  if (filter.name === 'ASCIIHexDecode') {
    const digits = bytes.toString('latin1').replace(/>[^]*|[\s\0]/g, '')
    if (/[^\da-f]/i.test(digits)) throw new UserError('This stream is damaged: it is not hexadecimal.')
    return Buffer.from(`${digits}0`, 'hex')
  }
  if (filter.name !== 'FlateDecode')
    throw new Undecodable(`This stream uses ${printable(filter.name)}, which is not decoded here.`)
  const inflated = inflateBytes(bytes, decodeLimit)
  if (inflated.outcome === 'capped') throw tooLarge()
  // Some writers leave off the checksum, or the last block.
  if (!isSound(inflated) && inflated.outcome !== 'cut' && inflated.adler?.stored !== null)
    throw new UserError(`This stream is damaged (${inflated.reason}).`)
  return unpredicted(inflated.bytes, filter)
}

/** Throws a UserError that says why a stream cannot be decoded. */
export function decodedData({ reader }: Input, object: PdfObject, resolve: Resolve): Buffer {
  if (!object.data) throw new UserError(`Object ${object.number} is not a stream.`)
  if (object.data.length > decodeLimit) throw tooLarge()
  return filtersOf(object, resolve)
    .filter((filter) => !isPictureFilter(filter))
    .reduce(undo, reader.bytes(object.data.offset, object.data.length))
}
