import { createHash } from 'node:crypto'
import { deflateSync, gzipSync } from 'node:zlib'
import { blake3, xxhash64 } from 'hash-wasm'
import { expect, test } from 'vitest'
import { computeHashes } from '@core/analysis/hashes/hashes'
import { digestLengths, digestsIn, findHash, hashIds } from '@shared/analysis/hashes'
import { inPieces, MiB, noise } from '../../support/analysis'
import { abcDigests } from '../../support/digests'
import { seededRandom } from '../../support/random'
import { contentOf } from './hits'

test('gives the published digests', async () => {
  expect(await computeHashes(contentOf('abc'), hashIds)).toEqual(abcDigests)
  expect(hashIds.map((id) => abcDigests[id].length)).toEqual(hashIds.map((id) => digestLengths[id]))
  expect(await computeHashes(contentOf(''), ['crc32', 'adler32', 'md5', 'blake3', 'xxhash64'])).toEqual({
    crc32: '00000000',
    adler32: '00000001',
    md5: 'd41d8cd98f00b204e9800998ecf8427e',
    blake3: 'af1349b9f5f9a1a6a0404dea36dcc9499bcb25c9adc112b7cc9a93cae41f3262',
    xxhash64: 'ef46db3751d8e999',
  })
})

test('a document of many pieces and chunks hashes as its bytes do in one go', async () => {
  const bytes = noise(5 * MiB + 3)
  const native = ['md5', 'sha1', 'sha256', 'sha512', 'sha3-256']
  expect(await computeHashes(inPieces(bytes, seededRandom(1)), hashIds)).toEqual({
    ...Object.fromEntries(native.map((id) => [id, createHash(id).update(bytes).digest('hex')])),
    crc32: gzipSync(bytes, { level: 0 }).subarray(-8, -4).reverse().toString('hex'),
    adler32: deflateSync(bytes, { level: 0 }).subarray(-4).toString('hex'),
    blake3: await blake3(bytes),
    xxhash64: await xxhash64(bytes),
  })
})

const { sha256, crc32, md5 } = abcDigests
test.each([
  [` ${sha256.toUpperCase()}\r\n`, sha256],
  [`${sha256} *abc.bin`, sha256],
  [`SHA256 (abc.bin) = ${sha256}`, sha256],
  [`sha256:${sha256}`, sha256],
  [`sha256-${Buffer.from(sha256, 'hex').toString('base64')}`, sha256],
  [`0x${crc32}`, crc32],
  [md5.replace(/..(?!$)/g, '$&:'), md5],
  [md5.replace(/../g, '$& '), md5],
])('finds the digest in %j', (pasted, digest) => expect(digestsIn(pasted)).toContain(digest))

test('part of a digest is no digest', () => expect(digestsIn(sha256.slice(0, -1))).toEqual([]))

test('knows algorithms by their usual names', () => {
  expect(['SHA-256', 'sha3_256', 'XXH64', 'md4'].map(findHash)).toEqual([
    'sha256',
    'sha3-256',
    'xxhash64',
    undefined,
  ])
})
