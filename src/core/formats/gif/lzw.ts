const tableSize = 4096
const lengths = new Uint16Array(tableSize)

export interface PixelCount {
  pixels: number
  /** What stopped the count: the end code, the end of the data, a code that is not yet defined, or too many pixels. */
  end: 'code' | 'data' | 'damage' | 'excess'
}

/** The bits that pad a stream with no end code can pass for this many codes. */
const paddingCodes = 3

/** Counts the pixels that an LZW stream holds, which needs only the length of each code's string. */
export function countPixels(parts: Iterable<Buffer>, minimumCodeSize: number, wanted: number): PixelCount {
  const clear = 1 << minimumCodeSize
  lengths.fill(1, 0, clear)
  let pixels = 0
  let width = minimumCodeSize + 1
  let next = clear + 2
  let previousLength = 0
  let bits = 0
  let bitCount = 0
  let spareCodes = 0
  for (const part of parts) {
    for (let index = 0; index < part.length; index++) {
      bits |= part[index] << bitCount
      for (bitCount += 8; bitCount >= width;) {
        const code = bits & ((1 << width) - 1)
        bits >>>= width
        bitCount -= width
        if (code === clear + 1) return { pixels, end: 'code' }
        if (code === clear) {
          width = minimumCodeSize + 1
          next = clear + 2
          previousLength = 0
          continue
        }
        if (previousLength > 0 && next < tableSize) lengths[next++] = previousLength + 1
        if (code >= next) return { pixels, end: 'damage' }
        // Some writers fill the last sub-block with zeros.
        if (pixels >= wanted && code > 0 && ++spareCodes > paddingCodes) return { pixels, end: 'excess' }
        if (next >= 1 << width && width < 12) width++
        previousLength = lengths[code]
        pixels += previousLength
      }
    }
  }
  return { pixels, end: 'data' }
}
