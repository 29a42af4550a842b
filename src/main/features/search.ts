import type { Listing } from '@core/analysis/scan/listing'
import * as calls from '@shared/bridge/search'
import { plural } from '@shared/display'
import { CancelledError } from '@shared/errors'
import type { ByteRange } from '@shared/range'
import { handle } from '../app/bridge/handle'
import { confirmLengthChange } from '../app/workspace/length-changes'
import type { Tab } from '../app/workspace/tab'
import { throttled } from '../app/bridge/throttled'

const landmarkLimit = 1024
const listings = new WeakMap<Tab, Partial<Record<calls.ListName, Listing>>>()

function listingOf(tab: Tab, name: calls.ListName): Listing {
  const listing = listings.get(tab)?.[name]
  if (!listing) throw new CancelledError()
  return listing
}

const moved = <Range extends ByteRange>(range: Range, by: number): Range => ({
  ...range,
  offset: range.offset + by,
})

handle(calls.buildList, async ({ id, list, query, scope }, context) => {
  const tab = context.tab(id)
  const source = tab.slice(scope)
  const { Listing } = await import('@core/analysis/scan/listing')
  const listing = new Listing({ source, query }, scope.offset)
  listings.set(tab, { ...listings.get(tab), [list]: listing })
  const state = (): calls.ListState => ({ count: listing.count, landmarks: listing.landmarks(landmarkLimit) })
  await throttled(
    () => void context.emit(state()),
    (onGrowth) => listing.build(context, onGrowth),
  )
  return state()
})

handle(calls.readList, ({ id, list, start, count }, context) =>
  listingOf(context.tab(id), list).rows(start, count, context),
)

handle(calls.rankInList, ({ id, list, offset }, context) =>
  listingOf(context.tab(id), list).rankOf(offset, context),
)

handle(calls.findMatch, async ({ id, query, scope, from, direction }, context) => {
  const source = context.tab(id).slice(scope)
  const { findNearest } = await import('@core/analysis/scan/scan')
  const hit = await findNearest({ source, query }, from - scope.offset, direction, context)
  return hit && moved(hit, scope.offset)
})

handle(calls.findCovered, async ({ id, query, scope, shown }, context) => {
  const source = context.tab(id).slice(scope)
  const { coveredRanges } = await import('@core/analysis/scan/scan')
  const covered = await coveredRanges({ source, query }, moved(shown, -scope.offset), context)
  return covered.map((range) => moved(range, scope.offset))
})

const padChoices = { 'Pad with Zeros': 'zeros', 'Pad with Spaces': 'spaces' } as const

handle(calls.replaceMatches, async ({ id, query, scope, replacement, only, overwrite }, context) => {
  const tab = context.tab(id)
  const basedOn = tab.content
  const source = tab.slice(scope)
  tab.expectEditable()
  if (only && (only.offset < scope.offset || only.offset >= scope.offset + scope.length))
    return { count: 0, growth: 0 }
  const { planReplace } = await import('@core/analysis/search/replace')
  const params = { source, query, replacement, only: only && moved(only, -scope.offset) }
  let { pad } = replacement
  let plan = await planReplace(params, context)
  if (overwrite && (plan.longer > 0 || (plan.shorter > 0 && !pad))) {
    const choice = await confirmLengthChange(context.window, tab, {
      action: `replacing ${plural(plan.count, 'match', 'matches')}`,
      growth: plan.splices.reduce((sum, { content, length }) => sum + content.size - length, 0),
      others: plan.longer > 0 ? [] : (Object.keys(padChoices) as (keyof typeof padChoices)[]),
    })
    if (choice) {
      pad = padChoices[choice]
      plan = await planReplace({ ...params, replacement: { ...replacement, pad } }, context)
    }
  }
  const { splices, count, shorter } = plan
  tab.edit(
    splices.map((splice) => moved(splice, scope.offset)),
    { label: only ? 'Replace' : 'Replace All', basedOn },
  )
  return { count, growth: tab.content.size - basedOn.size, pad: shorter > 0 ? pad : undefined }
})
