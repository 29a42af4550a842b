import { Listing } from '@core/analysis/scan/listing'
import { makeScanner } from '@core/analysis/scan/make-scanner'
import { hitsIn } from '@core/analysis/scan/scanner'
import { Content } from '@core/bytes/content'
import { unsupervised } from '@core/jobs/job'
import type { Query } from '@shared/analysis/queries'

export const contentOf = (bytes: Content | Uint8Array | string) =>
  bytes instanceof Content ? bytes : Content.fromBytes(Buffer.from(bytes))

export async function allHits(bytes: Content | Uint8Array | string, query: Query) {
  const source = contentOf(bytes)
  const scanner = await makeScanner(source, query, unsupervised)
  const hits = hitsIn(scanner, { offset: 0, length: source.size }, unsupervised)
  return Array.from(hits, ({ offset, length, encoding }) => ({ offset, length, encoding }))
}

export const offsetsOf = async (...args: Parameters<typeof allHits>) =>
  (await allHits(...args)).map(({ offset }) => offset)

export async function listed(bytes: Content | Uint8Array | string, query: Query, base = 0) {
  const listing = new Listing({ source: contentOf(bytes), query }, base)
  await listing.build()
  return listing
}
