import { createAdler32, createBLAKE3, createSHA3, createXXHash64, type IHasher } from 'hash-wasm'

/** A file of its own, so that the bundle holds only these four and loads them only when asked. */
export const wasmHashers = {
  adler32: createAdler32,
  'sha3-256': () => createSHA3(256),
  blake3: createBLAKE3,
  xxhash64: createXXHash64,
} satisfies Record<string, () => Promise<IHasher>>
