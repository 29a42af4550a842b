import type { ExifValue } from './tags'

interface ValueType {
  name: string
  size: number
  read(view: DataView, at: number, little: boolean): number
}

const byte: ValueType['read'] = (view, at) => view.getUint8(at)
const long: ValueType['read'] = (view, at, little) => view.getUint32(at, little)
const signedLong: ValueType['read'] = (view, at, little) => view.getInt32(at, little)
const ratio =
  (part: ValueType['read']): ValueType['read'] =>
  (view, at, little) =>
    part(view, at, little) / part(view, at + 4, little)

export const valueTypes: Record<number, ValueType | undefined> = {
  1: { name: 'u8', size: 1, read: byte },
  2: { name: 'ASCII', size: 1, read: byte },
  3: { name: 'u16', size: 2, read: (view, at, little) => view.getUint16(at, little) },
  4: { name: 'u32', size: 4, read: long },
  5: { name: 'rational', size: 8, read: ratio(long) },
  6: { name: 'i8', size: 1, read: (view, at) => view.getInt8(at) },
  7: { name: 'bytes', size: 1, read: byte },
  8: { name: 'i16', size: 2, read: (view, at, little) => view.getInt16(at, little) },
  9: { name: 'i32', size: 4, read: signedLong },
  10: { name: 'signed rational', size: 8, read: ratio(signedLong) },
  11: { name: 'f32', size: 4, read: (view, at, little) => view.getFloat32(at, little) },
  12: { name: 'f64', size: 8, read: (view, at, little) => view.getFloat64(at, little) },
  13: { name: 'u32', size: 4, read: long },
  129: { name: 'UTF-8', size: 1, read: byte },
}

export const shownNumbers = 8
const shownCharacters = 256

/** Reads a TIFF block in its own byte order. Offsets count from its start, and the caller checks them. */
export class TiffView {
  readonly little: boolean
  private readonly view: DataView

  constructor(readonly bytes: Buffer) {
    this.little = bytes[0] === 0x49
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  }

  holds(at: number, length: number): boolean {
    return at + length <= this.bytes.length
  }

  u16(at: number): number {
    return this.view.getUint16(at, this.little)
  }

  u32(at: number): number {
    return this.view.getUint32(at, this.little)
  }

  /** Text, or the first few numbers. */
  value(type: ValueType, at: number, count: number): ExifValue {
    if (type.name === 'ASCII' || type.name === 'UTF-8' || type.name === 'bytes') {
      const text = this.bytes.toString('utf8', at, at + Math.min(count, shownCharacters))
      if (type.name !== 'bytes') return text.split('\0')[0]
      // UserComment names its character set in its first eight bytes.
      const plain = /^(?:ASCII\0\0\0)?([ -~]+)\0*$/.exec(text)
      if (plain) return plain[1]
    }
    return Array.from({ length: Math.min(count, shownNumbers) }, (_, index) =>
      type.read(this.view, at + index * type.size, this.little),
    )
  }
}
