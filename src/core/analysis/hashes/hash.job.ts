import { createHash } from 'node:crypto'
import { crc32 } from 'node:zlib'
import type { HashId } from '@shared/analysis/hashes'
import type { ByteSource } from '../../bytes/byte-source'
import { implementJob } from '../../jobs/job'
import { hashJob } from './hashes'

interface Hasher {
  update(bytes: Uint8Array): unknown
  digest(encoding: 'hex'): string
}

const chunkLength = 2 << 20
const chunksPerReport = 16

function crc32Hasher(): Hasher {
  let value = 0
  return {
    update: (bytes) => (value = crc32(bytes, value)),
    digest: () => value.toString(16).padStart(8, '0'),
  }
}

async function makeHasher(id: HashId): Promise<Hasher> {
  if (id === 'crc32') return crc32Hasher()
  if (id === 'md5' || id === 'sha1' || id === 'sha256' || id === 'sha512') return createHash(id)
  // Electron's crypto has none of these.
  const { wasmHashers } = await import('./wasm-hashers')
  return wasmHashers[id]()
}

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
