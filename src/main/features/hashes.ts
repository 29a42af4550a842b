import { hashRange } from '@shared/bridge/hashes'
import { handle } from '../app/bridge/handle'

handle(hashRange, async ({ id, range, algorithms }, context) => {
  const source = context.tab(id).slice(range)
  const { computeHashes } = await import('@core/analysis/hashes/hashes')
  return computeHashes(source, algorithms, context)
})
