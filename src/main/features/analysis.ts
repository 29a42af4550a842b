import { outlineEdits, profileRange } from '@shared/bridge/entropy'
import { hashRange } from '@shared/bridge/hashes'
import { rangeEnd, sliceRange } from '@shared/range'
import { handle } from '../app/bridge/handle'

handle(hashRange, async ({ id, range, algorithms }, context) => {
  const source = context.tab(id).slice(range)
  const { computeHashes } = await import('@core/analysis/hashes/hashes')
  return computeHashes(source, algorithms, context)
})

handle(profileRange, async ({ id, range, ...request }, context) => {
  const { content } = context.tab(id)
  const { measureProfile } = await import('@core/analysis/entropy/profile')
  // The window may have asked just before an edit made the document shorter.
  const within = sliceRange(content.size, range.offset, rangeEnd(range))
  return measureProfile(content, { ...request, range: within }, context)
})

handle(outlineEdits, ({ id }, { tab }) => tab(id).document.editOutline(1024))
