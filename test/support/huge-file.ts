import { closeSync, ftruncateSync, openSync, writeSync } from 'node:fs'

export const TiB = 2 ** 40

/** A sparse file of 1 TiB that starts with `head` and ends in `tail`. */
export function writeHugeFile(
  path: string,
  { head = '', tail = new Uint8Array() }: { head?: string; tail?: Uint8Array } = {},
) {
  const fd = openSync(path, 'w')
  writeSync(fd, head)
  ftruncateSync(fd, TiB)
  writeSync(fd, tail, 0, tail.length, TiB - tail.length)
  closeSync(fd)
  return path
}
