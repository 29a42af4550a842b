export const hashLabels = {
  crc32: 'CRC-32',
  adler32: 'Adler-32',
  md5: 'MD5',
  sha1: 'SHA-1',
  sha256: 'SHA-256',
  sha512: 'SHA-512',
  'sha3-256': 'SHA3-256',
  blake3: 'BLAKE3',
  xxhash64: 'xxHash64',
} as const

export type HashId = keyof typeof hashLabels
export const hashIds = Object.keys(hashLabels) as HashId[]

/** In lower-case hex. */
export type Digests = Partial<Record<HashId, string>>

const bare = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '')

/** Finds an algorithm by any usual spelling, such as SHA-256, sha3_256 or xxh64. */
export const findHash = (name: string): HashId | undefined =>
  bare(name) === 'xxh64' ? 'xxhash64' : hashIds.find((id) => bare(id) === bare(name))

/** The number of hex digits in each algorithm's digest. */
export const digestLengths: Record<HashId, number> = {
  crc32: 8,
  adler32: 8,
  md5: 32,
  sha1: 40,
  sha256: 64,
  sha512: 128,
  'sha3-256': 64,
  blake3: 64,
  xxhash64: 16,
}

const base64ToHex = (text: string): string =>
  Array.from(atob(text), (byte) => byte.charCodeAt(0).toString(16).padStart(2, '0')).join('')

/**
 * The digests in pasted text, as lower-case hex: bare, with 0x, in groups, in base64 as in an `integrity`
 * attribute, or within lines from `sha256sum` and its like.
 */
export function digestsIn(text: string): string[] {
  const hex = [text.replace(/^\s*0x|[\s:-]/gi, ''), ...text.split(/0x|[^\da-z]+/i)]
  const base64 = (text.match(/[\dA-Za-z+/]{22,}={0,2}/g) ?? []).filter(
    (word) => word.length % 4 === 0 && /[^\da-f]/i.test(word),
  )
  const lengths = Object.values(digestLengths)
  return [...hex, ...base64.map(base64ToHex)]
    .filter((word) => /^[\da-f]+$/i.test(word) && lengths.includes(word.length))
    .map((word) => word.toLowerCase())
}
