// A CRC is linear: the difference between two CRCs of equally long data depends only on the difference between
// the data. Running that difference backwards therefore says what must have changed at any one place.

const polynomial = 0xedb88320

/** For each top byte of a register, what undoes the step that made it. */
const undoTable = Uint32Array.from({ length: 256 }, (_, top) => {
  let register = top << 24
  for (let bit = 0; bit < 8; bit++)
    register = register < 0 ? ((register ^ polynomial) << 1) | 1 : register << 1
  return register
})

/** Undoes the step that takes in a zero byte. */
export const stepBack = (register: number): number => ((register << 8) ^ undoTable[register >>> 24]) >>> 0

/** The big-endian word to XOR into data, `distance` bytes before its end, that changes its CRC by `difference`. */
export function wordForDifference(difference: number, distance: number): number {
  let register = difference
  for (let step = 0; step < distance; step++) register = stepBack(register)
  return (
    ((register << 24) | ((register & 0xff00) << 8) | ((register >>> 8) & 0xff00) | (register >>> 24)) >>> 0
  )
}

/** The product of two registers, as polynomials. The top bit is the constant term. */
function multiply(a: number, b: number): number {
  let product = 0
  for (; a !== 0; a <<= 1) {
    if (a & 0x80000000) product ^= b
    b = b & 1 ? (b >>> 1) ^ polynomial : b >>> 1
  }
  return product
}

/** What a difference between two registers becomes after `count` more bytes, as a signed integer. */
export function carried(difference: number, count: number): number {
  for (let power = 0x00800000; count > 0; count >>>= 1, power = multiply(power, power))
    if (count & 1) difference = multiply(difference, power)
  return difference | 0
}

/** Each single byte among the last `length` whose change would explain `difference`. */
export function* bytesForDifference(
  difference: number,
  length: number,
): Generator<{ distance: number; mask: number }> {
  let register = difference
  for (let distance = 1; distance <= length; distance++) {
    register = stepBack(register)
    if (register < 256) yield { distance, mask: register }
  }
}
