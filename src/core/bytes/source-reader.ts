import { readBytesSync, type ByteSource } from './byte-source'

interface Window {
  offset: number
  bytes: Buffer
}

const smallestWindow = 4096
/** Reading the bytes between costs less than another read would, so a hop this short still counts as running on. */
const shortHop = 32 * 1024
/** Enough for a table, the names that it points to and the data that it describes. */
const windowsKept = 4
const noBytes = Buffer.alloc(0)

/**
 * Serves a parser's many small reads from a few windows of the source. A window doubles while reading runs on from
 * it, and starts small after a jump. For jobs only.
 */
export class SourceReader {
  readonly size: number
  /** The latest is first. */
  private readonly windows: Window[] = [{ offset: 0, bytes: noBytes }]

  constructor(
    readonly source: ByteSource,
    private readonly largestWindow = 64 * 1024,
  ) {
    this.size = source.size
  }

  /** The result stays valid, must not be written to, and is shorter than `length` at the end of the source. */
  bytes(offset: number, length: number): Buffer {
    const end = Math.min(offset + length, this.size)
    if (end <= offset) return noBytes
    const held = this.windowOver(offset, end)
    return held.bytes.subarray(offset - held.offset, end - held.offset)
  }

  /** Undefined past the end. */
  byte(offset: number): number | undefined {
    return offset < this.size ? this.uint(offset, 1, true) : undefined
  }

  /** An unsigned integer that lies within the source. It is exact to 2^53. */
  uint(offset: number, size: number, little: boolean): number {
    const { bytes, offset: start } = this.windowOver(offset, offset + size)
    const at = offset - start
    let value = 0
    if (little) for (let index = at + size - 1; index >= at; index--) value = value * 256 + bytes[index]
    else for (let index = at; index < at + size; index++) value = value * 256 + bytes[index]
    return value
  }

  private windowOver(offset: number, end: number): Window {
    const { windows } = this
    const latest = windows[0]
    if (offset >= latest.offset && end <= latest.offset + latest.bytes.length) return latest
    let index = windows.findIndex((held) => offset >= held.offset && end <= held.offset + held.bytes.length)
    let found = windows[index]
    if (!found) {
      index = windows.findIndex(
        (held) => offset >= held.offset && offset <= held.offset + held.bytes.length + shortHop,
      )
      const grown = Math.max(smallestWindow, 2 * (windows[index]?.bytes.length ?? 0))
      const length = Math.max(end - offset, Math.min(grown, this.largestWindow))
      found = { offset, bytes: readBytesSync(this.source, offset, length) }
    }
    windows.splice(index < 0 ? windowsKept - 1 : index, 1)
    windows.unshift(found)
    return found
  }
}
