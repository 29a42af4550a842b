import { join } from './formats'

const octal = (value: number, length: number) => `${value.toString(8).padStart(length - 1, '0')}\0`

export function tarEntry(name: string, contents: Buffer | string, { type = '0', size = -1 } = {}) {
  const data = Buffer.from(contents)
  const header = Buffer.alloc(512)
  header.write(name)
  header.write(octal(0o644, 8) + octal(1000, 8).repeat(2) + octal(size < 0 ? data.length : size, 12), 100)
  header.write(`${octal(1_700_000_000, 12)}        ${type}`, 136)
  header.write('ustar\x0000user', 257)
  header.write(
    octal(
      header.reduce((sum, byte) => sum + byte),
      7,
    ),
    148,
  )
  return join(header, data, Buffer.alloc(-data.length & 511))
}

export const makeTar = (files: Record<string, Buffer | string>, ...more: Buffer[]) =>
  join(...Object.entries(files).map(([name, data]) => tarEntry(name, data)), ...more, Buffer.alloc(1024))
