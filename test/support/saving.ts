import { spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, readdirSync, type BigIntStats } from 'node:fs'
import { onTestFinished, vi } from 'vitest'
import { readBytes } from '@core/bytes/byte-source'
import { Content } from '@core/bytes/content'
import { closeUnusedFiles } from '@core/files/descriptors'
import { disk } from '@core/files/disk'
import { fileEvents } from '@core/files/file-events'
import { interceptDisk, type Interceptor } from './disk-faults'
import { scratch } from './unit'

/** A scratch folder, with a state folder of its own outside it. */
export function savingScratch() {
  const state = scratch().path('state')
  vi.stubEnv('BYTESCOPE_STATE_DIR', state)
  onTestFinished(() => void vi.unstubAllEnvs())
  const made = scratch()
  return {
    ...made,
    state,
    names: () => readdirSync(made.folder).sort(),
    stateNames: () => (existsSync(state) ? readdirSync(state) : []),
  }
}

export function intercept(interceptor: Interceptor) {
  const stop = interceptDisk(interceptor)
  onTestFinished(stop)
  return stop
}

/** Makes every file look as the drive of some shares does, with one inode number for all and no birth time. */
export function giveAllFilesInode(ino: bigint) {
  const { stat, fstat } = disk
  const blur = (stats: BigIntStats) => Object.assign(stats, { ino, birthtimeNs: 0n })
  Object.assign(disk, {
    stat: (path: string) => stat(path).then(blur),
    fstat: (fd: number) => fstat(fd).then(blur),
  })
  onTestFinished(() => void Object.assign(disk, { stat, fstat }))
}

/** What writes tell the user during the running test. */
export function heardNotices() {
  const notices: string[] = []
  const hear = (text: string) => void notices.push(text)
  fileEvents.on('notice', hear)
  onTestFinished(() => void fileEvents.off('notice', hear))
  return notices
}

export const read = (content: Content) => readBytes(content, 0, content.size)
export const textOf = async (content: Content, length = content.size) =>
  (await readBytes(content, 0, length)).toString('latin1')

export const replaced = (content: Content, offset: number, length: number, text: string) =>
  content.splice([{ offset, length, content: Content.fromBytes(Buffer.from(text, 'latin1')) }])

/** Mounts a file system for the running test, or skips it where that is not allowed. */
export function mountOrSkip(skip: (note: string) => never, folder: string, args: string[]) {
  if (!existsSync(folder)) mkdirSync(folder)
  if (spawnSync('mount', [...args, folder]).status !== 0) skip('mounting is not allowed here')
  onTestFinished(async () => {
    await closeUnusedFiles()
    spawnSync('umount', ['--lazy', folder])
  })
  return folder
}
