import type { Reading } from './model'
import { Repeat } from './repeat'
import { absent, bufferOf, checkSize, integerOf, Span, textOf, unworkable, type Value } from './values'

// Bytes and arrays share their methods, whether they are in memory, in the file or yet to be read.

export function sizeOf(list: Value, r: Reading): number {
  if (list instanceof Repeat) return list.sizeFor(r)
  return list instanceof Span || Buffer.isBuffer(list) || Array.isArray(list) ? list.length : absent()
}

export function itemAt(list: Value, index: number, r: Reading): Value {
  if (list instanceof Repeat) return list.itemFor(r, index).result
  const size = sizeOf(list, r)
  if (index < 0 || index >= size) unworkable(`there is no item ${index} among ${size}`)
  return list instanceof Span ? list.space.reader.byte(list.offset + index)! : (list as Value[])[index]
}

/** Also takes an array of integers. */
export function bytesOf(value: Value, r: Reading): Buffer {
  if (!(value instanceof Repeat) && !Array.isArray(value)) return bufferOf(value)
  const size = sizeOf(value, r)
  checkSize(size)
  return Buffer.alloc(size).map((_, index) => {
    const byte = integerOf(itemAt(value, index, r))
    return byte >= -128 && byte < 256 ? Number(byte) : unworkable(`${byte} is not a byte`)
  }) as Buffer
}

/** The least or greatest of numbers or strings. */
export function extremeOf(list: Value, r: Reading, isText: boolean, isGreatest: boolean): Value {
  const at = (index: number): string | number | bigint =>
    (isText ? textOf : integerOf)(itemAt(list, index, r))
  let best = at(0)
  for (let index = 1, size = sizeOf(list, r); index < size; index++) {
    if (index % 65_536 === 0) r.self.run.control.checkCancelled()
    const item = at(index)
    if (isGreatest ? item > best : item < best) best = item
  }
  return best
}
