import type { ByteSource } from '../../bytes/byte-source'
import { implementJob } from '../../jobs/job'
import { makeHasher } from './hashers'
import { hashJob } from './hashes'

const chunkLength = 2 << 20
const chunksPerReport = 16

/** Reads the next chunk on another thread while the caller works on this one. */
async function* readAhead(source: ByteSource): AsyncGenerator<Uint8Array> {
  const length = Math.min(chunkLength, source.size)
  let [current, next] = [Buffer.allocUnsafeSlow(length), Buffer.allocUnsafeSlow(length)]
  let reading = source.read(current, 0)
  try {
    for (let offset = 0; offset < source.size; offset += length) {
      const count = await reading
      reading = source.read(next, offset + length)
      yield current.subarray(0, count)
      ;[current, next] = [next, current]
    }
  } finally {
    await reading.catch(() => undefined)
  }
}

export default implementJob(hashJob, async ({ source, algorithms }, control) => {
  const hashers = await Promise.all(algorithms.map(makeHasher))
  let chunks = 0
  for await (const bytes of readAhead(source)) {
    if (chunks % chunksPerReport === 0) control.emit(chunks * chunkLength)
    chunks++
    for (const hasher of hashers) {
      control.checkCancelled()
      hasher.update(bytes)
    }
  }
  return Object.fromEntries(algorithms.map((id, index) => [id, hashers[index].digest('hex')]))
})
