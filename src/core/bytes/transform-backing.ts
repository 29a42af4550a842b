import type { KeyOperator, Transform } from '@shared/transform'
import type { Backing } from './backing'
import type { Content } from './content'

const operators: Record<KeyOperator, (byte: number, key: number) => number> = {
  xor: (byte, key) => byte ^ key,
  and: (byte, key) => byte & key,
  or: (byte, key) => byte | key,
  add: (byte, key) => byte + key,
}

/** Applies a transform as bytes are read, so that its cost does not follow the size of the range. */
export class TransformBacking implements Backing {
  readonly size: number

  constructor(
    readonly input: Content,
    readonly transform: Transform,
  ) {
    this.size = input.size
  }

  async read(target: Uint8Array, offset: number): Promise<void> {
    const { words, start } = this.wholeWords(target, offset)
    await this.input.read(words, start)
    this.finish(words, start, target, offset)
  }

  readSync(target: Uint8Array, offset: number): void {
    const { words, start } = this.wholeWords(target, offset)
    this.input.readSync(words, start)
    this.finish(words, start, target, offset)
  }

  private wholeWords(target: Uint8Array, offset: number): { words: Uint8Array; start: number } {
    if (this.transform.operator !== 'swap') return { words: target, start: offset }
    const { width } = this.transform
    const start = offset - (offset % width)
    const end = Math.min(this.size, start + Math.ceil((offset + target.length - start) / width) * width)
    return { words: new Uint8Array(end - start), start }
  }

  private finish(words: Uint8Array, start: number, target: Uint8Array, offset: number): void {
    if (this.transform.operator === 'swap') {
      reverseWords(words, this.transform.width)
      target.set(words.subarray(offset - start, offset - start + target.length))
      return
    }
    const { key } = this.transform
    const combine = operators[this.transform.operator]
    for (let index = 0, keyIndex = offset % key.length; index < target.length; index++) {
      target[index] = combine(target[index], key[keyIndex])
      if (++keyIndex === key.length) keyIndex = 0
    }
  }
}

/** A last partial word stays as it is. */
function reverseWords(bytes: Uint8Array, width: number): void {
  for (let word = 0; word + width <= bytes.length; word += width) {
    for (let low = word, high = word + width - 1; low < high; low++, high--) {
      const byte = bytes[low]
      bytes[low] = bytes[high]
      bytes[high] = byte
    }
  }
}
