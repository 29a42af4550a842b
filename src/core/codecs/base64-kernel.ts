import instantiate from './assembly/base64?assembly'

interface Exports extends Record<
  'blockSize' | 'bytes' | 'digits' | 'lines' | 'alphabet' | 'decoded',
  { value: number }
> {
  encode(groups: number, plus: number, slash: number): void
  wrap(count: number, width: number, column: number): number
  decode(start: number, end: number, oneLine: boolean): number
}

export interface Base64Kernel {
  run: Exports
  /** Views of the kernel's buffers. */
  bytes: Buffer
  digits: Buffer
  lines: Buffer
  alphabet: Buffer
}

/** Each user gets buffers of its own, which keep their contents between calls. */
export function base64Kernel(): Base64Kernel {
  const run = instantiate<Exports>()
  const size = run.blockSize.value
  const view = ({ value }: { value: number }, length: number): Buffer =>
    Buffer.from(run.memory.buffer, value, length)
  return {
    run,
    alphabet: view(run.alphabet, 128),
    bytes: view(run.bytes, size),
    digits: view(run.digits, (size / 3) * 4),
    lines: view(run.lines, (size / 3) * 8),
  }
}
