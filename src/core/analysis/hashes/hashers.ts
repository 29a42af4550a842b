import { createHash } from 'node:crypto'
import { crc32 } from 'node:zlib'
import type { HashId } from '@shared/analysis/hashes'

interface Hasher {
  update(bytes: Uint8Array): unknown
  digest(encoding: 'hex'): string
}

function crc32Hasher(): Hasher {
  let value = 0
  return {
    update: (bytes) => (value = crc32(bytes, value)),
    digest: () => value.toString(16).padStart(8, '0'),
  }
}

export async function makeHasher(id: HashId): Promise<Hasher> {
  if (id === 'crc32') return crc32Hasher()
  if (id === 'md5' || id === 'sha1' || id === 'sha256' || id === 'sha512') return createHash(id)
  // Electron's crypto has none of these.
  const { wasmHashers } = await import('./wasm-hashers')
  return wasmHashers[id]()
}
