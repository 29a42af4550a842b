import { disk } from '@core/files/disk'

const calls = [
  'open',
  'write',
  'writeSync',
  'fsync',
  'ftruncate',
  'fchmod',
  'rename',
  'link',
  'unlink',
] as const
export type DiskCall = (typeof calls)[number]

/** It may throw, in place of the call. `doHalf` first writes half of the bytes, if the call is a write. */
export type Interceptor = (
  call: DiskCall,
  index: number,
  details: { args: unknown[]; doHalf(): void },
) => void

/** Runs `intercept` before every system call of saving that can change the disk. Gives the way to stop. */
export function interceptDisk(intercept: Interceptor): () => void {
  const real = { ...disk }
  let count = 0
  for (const call of calls) {
    const run = (...args: unknown[]): unknown => {
      const doHalf = (): void => {
        const [fd, bytes, position] = args as Parameters<typeof disk.writeSync>
        if (call.startsWith('write'))
          real.writeSync(fd, bytes.subarray(0, Math.floor(bytes.length / 2)), position)
      }
      intercept(call, count++, { args, doHalf })
      return Reflect.apply(real[call], undefined, args)
    }
    Object.assign(disk, { [call]: call === 'writeSync' ? run : async (...args: unknown[]) => run(...args) })
  }
  return () => void Object.assign(disk, real)
}

export const systemError = (code: string): Error =>
  Object.assign(new Error(`${code}: injected`), { code, syscall: 'test' })
