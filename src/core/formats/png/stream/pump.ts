import { createInflate, createInflateRaw } from 'node:zlib'
import { errorCode } from '@shared/errors'

export interface Pumped {
  end: 'complete' | 'cut' | 'corrupt' | 'stopped'
  /** The input that zlib had accepted. With `corrupt`, the fault lies in the piece that follows. */
  consumed: number
  /** zlib's own words. */
  reason?: string
}

/** Feeds pieces through zlib. `consume` returns false to stop, and runs while zlib works on the next output. */
export async function pump(
  pieces: Iterable<Buffer>,
  { raw, outputSize }: { raw: boolean; outputSize: number },
  consume: (bytes: Buffer) => boolean,
): Promise<Pumped> {
  const inflater = (raw ? createInflateRaw : createInflate)({ chunkSize: outputSize })
  let outcome: Pumped | undefined
  let thrown: { error: unknown } | undefined
  let wake = (): void => undefined
  const finish = (end: Pumped['end'], reason?: string): void => {
    if (!outcome || end === 'stopped') outcome = { end, consumed: inflater.bytesWritten, reason }
    wake()
  }
  const deliver = (bytes: Buffer): void => {
    try {
      if (outcome?.end !== 'stopped' && !consume(bytes)) finish('stopped')
    } catch (error) {
      thrown = { error }
      finish('stopped')
    }
  }
  inflater.on('data', (bytes: Buffer) => queueMicrotask(() => deliver(bytes)))
  inflater.on('end', () => queueMicrotask(() => finish('complete')))
  inflater.on('error', (error) =>
    finish(errorCode(error) === 'Z_BUF_ERROR' ? 'cut' : 'corrupt', error.message),
  )

  try {
    let fed = 0
    let written: Promise<void> | undefined
    // Each piece is read while zlib is still busy with the one before.
    for (const piece of pieces) {
      await written
      if (outcome || inflater.bytesWritten < fed) break
      fed += piece.length
      written = new Promise((resolve) => inflater.write(piece, (wake = () => resolve())))
    }
    await written
    if (!outcome) {
      await new Promise<void>((resolve) => {
        wake = resolve
        inflater.end()
      })
    }
  } finally {
    inflater.destroy()
  }
  if (thrown) throw thrown.error
  return outcome as Pumped
}
