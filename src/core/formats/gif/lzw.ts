const tableSize = 4096
const lengths = new Uint16Array(tableSize)

/**
 * Counts the pixels that an LZW stream holds, which needs only the length of each code's string. It stops at
 * `wanted` pixels, as decoders do, and `sound` is false if it meets a code that is not yet defined before then.
 */
export function countPixels(
  parts: Iterable<Buffer>,
  minimumCodeSize: number,
  wanted: number,
): { pixels: number; sound: boolean } {
  const clear = 1 << minimumCodeSize
  lengths.fill(1, 0, clear)
  let pixels = 0
  let width = minimumCodeSize + 1
  let next = clear + 2
  let previousLength = 0
  let bits = 0
  let bitCount = 0
  for (const part of parts) {
    for (let index = 0; index < part.length; index++) {
      bits |= part[index] << bitCount
      for (bitCount += 8; bitCount >= width;) {
        const code = bits & ((1 << width) - 1)
        bits >>>= width
        bitCount -= width
        if (code === clear + 1 || pixels >= wanted) return { pixels, sound: true }
        if (code === clear) {
          width = minimumCodeSize + 1
          next = clear + 2
          previousLength = 0
          continue
        }
        if (previousLength > 0 && next < tableSize) lengths[next++] = previousLength + 1
        if (code >= next) return { pixels, sound: false }
        if (next >= 1 << width && width < 12) width++
        previousLength = lengths[code]
        pixels += previousLength
      }
    }
  }
  return { pixels, sound: true }
}
