import { computed } from 'vue'
import { findCovered } from '@shared/bridge/search'
import { rangesOverlap, type ByteRange } from '@shared/range'
import { call } from '../../app/bridge'
import type { Mark } from '../../app/features'
import { useLatest } from '../../app/use-latest'
import { useWorkspace } from '../../app/workspace'
import { useSearch } from './search'

const blockLength = 4096
/** Marks have no Stop button, so a runaway regular expression must not keep their thread. */
const patienceMs = 5000

/** Searches only around what is on screen, so the marks follow edits at any size. They show while Find is open. */
export function useMatchMarks(): (range: ByteRange) => Mark[] {
  const workspace = useWorkspace()
  const search = useSearch()
  const request = computed(() => {
    const { view } = workspace
    if (!search.isOpen || !search.marked || !search.matches || !view) return null
    const offset = Math.max(0, Math.floor(view.topOffset / blockLength) - 1) * blockLength
    const length = Math.min(16, Math.ceil(view.visibleLength / blockLength) + 3) * blockLength
    return {
      id: search.matches.id,
      query: search.marked,
      scope: search.matches.scope,
      shown: { offset, length },
    }
  })
  const covered = useLatest(
    () => request.value && `${workspace.stamp} ${JSON.stringify(request.value)}`,
    async (overtaken) => {
      const signal = AbortSignal.any([overtaken, AbortSignal.timeout(patienceMs)])
      return request.value ? call(findCovered, request.value, { signal }) : []
    },
    { resetOn: () => workspace.tab?.id },
  )
  return (range) =>
    (covered.value ?? [])
      .filter((match) => rangesOverlap(match, range))
      .map((match) => ({ ...match, kind: 'match', label: 'Match' }))
}
