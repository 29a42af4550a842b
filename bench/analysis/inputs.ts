import { closeSync, copyFileSync, fsyncSync, openSync, readSync, writeSync } from 'node:fs'
import { join } from 'node:path'
import type { Content } from '@core/bytes/content'
import { openFile } from '@core/files/open-file'
import { GiB, MiB, writeRandomFile } from '../harness'

export interface Input {
  path: string
  content: Content
}

export const needle = 'Bytescop'
export const zeroNeedle = Buffer.of(0, 0, 0, 0, 0, 0, 0, 1)
export const flipCount = 100

async function finish(path: string, flags: string, change: (fd: number) => void): Promise<Input> {
  const fd = openSync(path, flags)
  change(fd)
  fsyncSync(fd)
  closeSync(fd)
  return { path, content: (await openFile(path)).content }
}

/** Files of 1 GiB: random bytes and zeros, each with its needle near the end, and a nearly equal copy of the first. */
export async function makeInputs(folder: string): Promise<Record<'random' | 'zeros' | 'flipped', Input>> {
  const random = await finish(writeRandomFile(join(folder, 'random'), GiB), 'r+', (fd) =>
    writeSync(fd, needle, GiB - 1000),
  )
  const zeros = await finish(join(folder, 'zeros'), 'w', (fd) => {
    const block = Buffer.alloc(4 * MiB)
    for (let written = 0; written < GiB; written += block.length) writeSync(fd, block)
    writeSync(fd, zeroNeedle, 0, zeroNeedle.length, GiB - 1000)
  })
  copyFileSync(random.path, join(folder, 'flipped'))
  const flipped = await finish(join(folder, 'flipped'), 'r+', (fd) => {
    const byte = Buffer.alloc(1)
    for (let flip = 0; flip < flipCount; flip++) {
      const offset = 12_345 + flip * Math.floor(GiB / flipCount)
      readSync(fd, byte, 0, 1, offset)
      writeSync(fd, Buffer.of(byte[0] ^ 0xff), 0, 1, offset)
    }
  })
  return { random, zeros, flipped }
}
