import { toJson } from '@shared/display'

const pieceLength = 64 * 1024
const bytesAtOnce = 16 * 1024

/** Writes JSON of any size in pieces. Integers keep all their digits. */
export class JsonWriter {
  private text = ''

  constructor(private readonly emit: (piece: string) => void) {}

  raw(text: string): void {
    if ((this.text += text).length >= pieceLength) this.flush()
  }

  /** JSON has no NaN or infinities, so those are strings. */
  scalar(value: number | bigint | string | boolean | null): void {
    if (typeof value === 'string') this.raw(toJson(value))
    else if (typeof value === 'number' && !Number.isFinite(value)) this.raw(`"${value}"`)
    else this.raw(Object.is(value, -0) ? '-0.0' : String(value))
  }

  bytes(length: number, read: (start: number, count: number) => Uint8Array): void {
    this.raw('[')
    for (let start = 0; start < length; start += bytesAtOnce)
      this.raw((start > 0 ? ',' : '') + read(start, Math.min(bytesAtOnce, length - start)).join())
    this.raw(']')
  }

  /** `write` calls `next` before each item, or with the key before each value of an object. */
  group(brackets: '[]' | '{}', write: (next: (key?: string) => void) => void): void {
    let separator = ''
    this.raw(brackets[0])
    write((key) => {
      this.raw(key === undefined ? separator : `${separator}${toJson(key)}:`)
      separator = ','
    })
    this.raw(brackets[1])
  }

  flush(): void {
    if (this.text) this.emit(this.text)
    this.text = ''
  }
}
