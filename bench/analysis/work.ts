import { compare } from '@core/analysis/compare/compare'
import { measureProfile } from '@core/analysis/entropy/profile'
import { computeHashes } from '@core/analysis/hashes/hashes'
import { Listing } from '@core/analysis/scan/listing'
import { hitLines } from '@core/analysis/scan/scan'
import { planReplace } from '@core/analysis/search/replace'
import type { Content } from '@core/bytes/content'
import type { HashId } from '@shared/analysis/hashes'
import { stringEncodings, type SearchQuery } from '@shared/analysis/queries'

/** The work that is timed. Each piece checks its answer, so that a fast wrong one cannot pass. */
export type Work = () => Promise<void>

function expectCount(what: string, found: number, expected: number): void {
  if (found !== expected) throw new Error(`Expected ${expected} ${what}, found ${found}.`)
}

export const finding =
  (source: Content, query: SearchQuery, expected: number): Work =>
  async () => {
    const listing = new Listing({ source, query })
    await listing.build()
    expectCount('matches', listing.count, expected)
  }

export const replacing =
  (source: Content, query: SearchQuery, expected: number): Work =>
  async () => {
    const { count } = await planReplace({ source, query, replacement: { text: '00 ??', isHex: true } })
    expectCount('replacements', count, expected)
  }

export const hashing =
  (source: Content, algorithms: HashId[]): Work =>
  async () =>
    expectCount('digests', Object.keys(await computeHashes(source, algorithms)).length, algorithms.length)

/** In every encoding, and as far as the finished lines of text. */
export const listingStrings =
  (source: Content): Work =>
  async () => {
    const query = { kind: 'strings' as const, minLength: 8, encodings: [...stringEncodings], filter: '' }
    let length = 0
    for await (const lines of hitLines({ source, query, base: 0 })) length += lines.length
    if (length === 0) throw new Error('Found no strings.')
  }

export const profiling =
  (source: Content): Work =>
  async () => {
    const request = { range: { offset: 0, length: source.size }, binCount: 1024, readLimit: null }
    expectCount('bytes', (await measureProfile(source, request)).bytesRead, source.size)
  }

export const comparing =
  (a: Content, b: Content, expected?: number): Work =>
  async () => {
    let count = 0
    await compare(a, b, (batch) => void (count += batch.length))
    expectCount('differences', count, expected ?? Math.max(1, count))
  }
