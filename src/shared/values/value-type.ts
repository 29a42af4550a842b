export interface Reading {
  /** Empty if the bytes hold no value of this type. They can still be overwritten with one. */
  text: string
  /** How many bytes an entry replaces. */
  length: number
  /** A word beside the value, such as a code point, or why there is no value. */
  note?: string
  /** A CSS colour. */
  swatch?: string
}

/** One way to read the bytes at the cursor, and to write them from text. */
export interface ValueType {
  /** Null if the value would run past the end of `bytes`. */
  read(bytes: Uint8Array, littleEndian: boolean): Reading | null
  /** Throws a UserError for an entry that the type cannot hold. A type that can pad fills `room` bytes. */
  encode(text: string, littleEndian: boolean, room?: number): Uint8Array
}

/** No type reads more bytes than this. */
export const longestValue = 16

export const fixedSize = (
  length: number,
  read: (bytes: Uint8Array, littleEndian: boolean) => Omit<Reading, 'length'>,
  encode: ValueType['encode'],
): ValueType => ({
  read: (bytes, littleEndian) =>
    bytes.length < length ? null : { ...read(bytes.subarray(0, length), littleEndian), length },
  encode,
})
