import { computed } from 'vue'
import { findCovered } from '@shared/bridge/search'
import { rangesOverlap, type ByteRange } from '@shared/range'
import { call } from '../../app/bridge'
import { perView, type DocumentView } from '../../app/document'
import type { Mark } from '../../app/features'
import { useLatest } from '../../app/use-latest'
import { matchesOf, useSearch } from './search'

const blockLength = 4096
/** Marks have no Stop button, so a runaway regular expression must not keep their thread. */
const patienceMs = 5000

/** Searches only around what is on screen, so the marks follow edits at any size. They show while Find is open. */
const coveredIn = perView((view) => {
  const { document } = view
  const search = useSearch()
  const request = computed(() => {
    if (!search.isOpen || !search.marked || !document.isShown) return null
    const offset = Math.max(0, Math.floor(view.topOffset / blockLength) - 1) * blockLength
    const length = Math.min(16, Math.ceil(view.visibleLength / blockLength) + 3) * blockLength
    return {
      id: document.id,
      query: search.marked,
      scope: matchesOf(document).scope,
      shown: { offset, length },
    }
  })
  return useLatest(
    () => request.value && `${document.stamp} ${JSON.stringify(request.value)}`,
    async (overtaken) => {
      const signal = AbortSignal.any([overtaken, AbortSignal.timeout(patienceMs)])
      return request.value ? call(findCovered, request.value, { signal }) : []
    },
  )
})

const asMark = (match: ByteRange): Mark => ({ ...match, kind: 'match', label: 'Match' })

export const matchMarks = (view: DocumentView, range: ByteRange): Mark[] =>
  (coveredIn(view).value ?? []).filter((match) => rangesOverlap(match, range)).map(asMark)

export const matchLandmarks = ({ document }: DocumentView): Mark[] =>
  useSearch().isOpen ? matchesOf(document).state.landmarks.map((offset) => asMark({ offset, length: 1 })) : []
