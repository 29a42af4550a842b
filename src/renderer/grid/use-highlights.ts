import { computed, type ComputedRef, type Ref } from 'vue'
import { findFieldSpans } from '@shared/bridge/structure'
import { rangeContains, rangeEnd, rangesOverlap, type ByteRange } from '@shared/range'
import { call } from '../app/bridge'
import type { DocumentView } from '../app/document'
import { marksIn, type Mark } from '../app/features'
import { inspectionOf } from '../app/inspection'
import { useLatest } from '../app/use-latest'
import type { Highlight } from './highlights'
import { preferences } from './preferences'

/** Fields are fetched in blocks, so that most scrolling needs no new ones. */
const spanBlock = 2048
/** Blue and pink are left out: they would look like a selection and an error. */
const hues = [5, 2, 3, 4]
/** A longer field could fill the screen, so it gets the faint tint. */
const longField = 128

const tint = (color: string, percent: number): string =>
  `color-mix(in srgb, ${color} ${percent}%, transparent)`

function markHighlights({ kind, offset, length, color = 'var(--accent)' }: Mark): Highlight[] {
  const range = { offset, length: Math.max(1, length) }
  if (kind === 'bookmark')
    return [
      { ...range, shape: 'fill', color: tint(color, 16) },
      { ...range, shape: 'flag', color },
    ]
  if (kind === 'match')
    return [
      { ...range, shape: 'fill', color: 'var(--match)' },
      { ...range, shape: 'outline', color: 'var(--warning)' },
    ]
  return [{ ...range, shape: kind === 'error' ? 'squiggle' : 'underline', color: `var(--${kind})` }]
}

/** Field tints, marks and the selection, from back to front, and the words for what lies at a byte. */
export function useHighlights(
  view: DocumentView,
  shown: Ref<ByteRange>,
): { highlights: ComputedRef<Highlight[]>; describe(offset: number): string } {
  const { document } = view
  const inspection = inspectionOf(document)
  const blockStart = computed(() => Math.floor(shown.value.offset / spanBlock) * spanBlock)
  const blockEnd = computed(() => Math.ceil(rangeEnd(shown.value) / spanBlock) * spanBlock)
  const parser = computed(() => (preferences.colouring === 'field' && inspection.identity?.parser) || null)

  const spans = useLatest(
    () => parser.value && `${document.stamp} ${parser.value} ${blockStart.value} ${blockEnd.value}`,
    (signal) => {
      const range = { offset: blockStart.value, length: blockEnd.value - blockStart.value }
      return call(findFieldSpans, { id: document.id, parser: parser.value ?? '', range }, { signal })
    },
    { delayMs: 30 },
  )

  const tints = computed(() =>
    (spans.value ?? []).map(({ offset, length, path }): Highlight => {
      // The hue tells a record from the next, and the strength tells its fields apart.
      const record = path[path.length > 2 ? 1 : 0]
      const faint = length > longField || path.slice(1).reduce((sum, index) => sum + index, 0) % 2 === 1
      return {
        offset,
        length,
        shape: 'fill',
        color: tint(`var(--hue-${hues[record % hues.length]})`, faint ? 6 : 13),
      }
    }),
  )
  const marks = computed(() => marksIn(view, shown.value))

  const highlights = computed(() => {
    const marked = marks.value.flatMap(markHighlights)
    const selected: Highlight[] = view.selection
      ? [{ ...view.selection, shape: 'fill', color: 'var(--selected-bytes)' }]
      : []
    return [
      ...tints.value.filter((field) => rangesOverlap(field, shown.value)),
      ...marked.filter(({ shape }) => shape === 'fill'),
      ...selected,
      ...marked.filter(({ shape }) => shape !== 'fill'),
    ]
  })

  function describe(offset: number): string {
    const holds = (range: ByteRange): boolean => rangeContains(range, offset)
    return [spans.value?.find(holds)?.name, ...marks.value.filter(holds).map(({ label }) => label)]
      .filter(Boolean)
      .join('\n')
  }

  return { highlights, describe }
}
