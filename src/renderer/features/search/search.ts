import { defineStore } from 'pinia'
import { computed, reactive, ref, watch } from 'vue'
import type { Direction, Replacement, SearchQuery } from '@shared/analysis/queries'
import { findMatch, rankInList, replaceMatches, type Replaced } from '@shared/bridge/search'
import { plural } from '@shared/display'
import { rangeEnd, type ByteRange } from '@shared/range'
import type { ByteOrder, NumberTypeId } from '@shared/values/numbers'
import { call } from '../../app/bridge'
import { perDocument, type DocumentView } from '../../app/document'
import { expectEditable } from '../../app/editing'
import { useLayout } from '../../app/layout'
import { showInfo, showMessage } from '../../app/messages'
import { Restartable } from '../../app/restartable'
import { runTask } from '../../app/tasks'
import { useWorkspace } from '../../app/workspace'
import { HitList } from './hit-list'

/** Going to a match also counts them all, unless there is more than this to read. */
const countedLength = 2 ** 30

const sameQuery = (a: object | null, b: object): boolean => JSON.stringify(a) === JSON.stringify(b)

export const matchesOf = perDocument((document) => new HitList(document, 'matches'))

/** What the user is looking for, which all documents share. */
export const useSearch = defineStore('search', () => {
  const layout = useLayout()
  const action = new Restartable()

  const form = reactive({
    kind: 'text' as SearchQuery['kind'],
    text: '',
    /** Null follows the text column. */
    encoding: null as string | null,
    ignoreCase: false,
    type: 'int32' as NumberTypeId,
    byteOrder: 'little' as ByteOrder,
    showsReplace: false,
    replacement: { text: '', isHex: false, pad: undefined } as Replacement,
  })
  const encodingIn = ({ textEncoding }: DocumentView): string =>
    form.encoding ?? (textEncoding === 'ascii' ? 'utf-8' : textEncoding)
  function queryIn(view: DocumentView): SearchQuery {
    const { kind, text, ignoreCase, type, byteOrder } = form
    if (kind === 'text') return { kind, text, ignoreCase, encoding: encodingIn(view) }
    if (kind === 'number') return { kind, text, type, byteOrder }
    return kind === 'regex' ? { kind, text, ignoreCase } : { kind, text }
  }

  /** The last query that ran, whose matches the grid marks. */
  const marked = ref<SearchQuery | null>(null)
  const note = ref('')
  const isOpen = computed(() => layout.bottomPanel === 'find')

  /** What has to be said goes in the panel, or in a message while that is closed. */
  async function act(
    view: DocumentView,
    work: (list: HitList, signal: AbortSignal) => Promise<string>,
  ): Promise<void> {
    const list = matchesOf(view.document)
    note.value = ''
    if (!sameQuery(list.state.query, queryIn(view))) list.clear()
    await action.run(async (signal) => (note.value = await work(list, signal)))
    if (isOpen.value) return
    if (action.state.error) showMessage({ severity: 'error', text: action.state.error })
    else if (note.value) showInfo(note.value)
  }

  async function showInList(view: DocumentView, wanted: SearchQuery, offset: number): Promise<void> {
    const list = matchesOf(view.document)
    const needsCount = !list.state.query || list.isStale
    if (needsCount && list.scope.length <= countedLength) await list.build(wanted)
    if (list.work.state.status !== 'done' || list.isStale) return
    const rank = await call(rankInList, { id: list.id, list: list.name, offset })
    if (view.selection?.offset === offset) list.state.current = rank
  }

  async function goToMatch(
    view: DocumentView,
    from: number,
    direction: Direction,
    signal: AbortSignal,
  ): Promise<string> {
    const list = matchesOf(view.document)
    const { id, scope } = list
    const wanted = queryIn(view)
    const hit = await runTask('Finding', findMatch, { id, scope, query: wanted, from, direction }, { signal })
    marked.value = wanted
    if (!hit) {
      list.clear()
      return 'No matches.'
    }
    view.select(hit)
    if (isOpen.value) void showInList(view, wanted, hit.offset)
    return hit.wrapped ? `Went on from the ${direction === 'forwards' ? 'start' : 'end'}.` : ''
  }

  const step = (view: DocumentView, direction: Direction): Promise<void> =>
    act(view, (list, signal) => {
      const { selection, cursor } = view
      // A selection that the search did not make, such as its scope, may itself start with a match.
      const isMatch = selection && sameQuery(marked.value, queryIn(view)) && !sameQuery(selection, list.scope)
      const from = (selection?.offset ?? cursor) + (isMatch && direction === 'forwards' ? 1 : 0)
      return goToMatch(view, from, direction, signal)
    })

  const findAll = (view: DocumentView): Promise<void> =>
    act(view, async (list) => {
      marked.value = queryIn(view)
      await list.build(queryIn(view))
      return ''
    })

  /** The panel takes over an answer to pad, or each step would ask again. It holds for one search in one document. */
  let answeredPad: Replacement['pad']
  watch([() => form.text, () => useWorkspace().frontId], () => {
    if (form.replacement.pad === answeredPad) form.replacement.pad = undefined
    answeredPad = undefined
  })

  async function replaceIn(view: DocumentView, signal: AbortSignal, only?: ByteRange): Promise<Replaced> {
    expectEditable(view)
    const { id, scope, state } = matchesOf(view.document)
    const overwrite = view.mode === 'overwrite'
    const request = { id, scope, query: queryIn(view), replacement: form.replacement, only, overwrite }
    const outcome = await runTask('Replacing', replaceMatches, request, { signal })
    if (outcome.pad && !form.replacement.pad) form.replacement.pad = answeredPad = outcome.pad
    if (state.scope) state.scope = { ...scope, length: scope.length + outcome.growth }
    return outcome
  }

  /** Replaces the selection if it is a match, and goes to the next. */
  const replace = (view: DocumentView): Promise<void> =>
    act(view, async (_list, signal) => {
      const { selection } = view
      const outcome = selection && (await replaceIn(view, signal, selection))
      if (outcome?.count && selection) view.place(rangeEnd(selection) + outcome.growth)
      const said = await goToMatch(view, view.start, 'forwards', signal)
      return outcome?.count && !view.selection ? 'Replaced the last match.' : said
    })

  const replaceAll = (view: DocumentView): Promise<void> =>
    act(view, async (list, signal) => {
      const { count, pad } = await replaceIn(view, signal)
      if (count > 0) view.selection = null
      list.clear()
      if (count === 0) return 'No matches.'
      return `Replaced ${plural(count, 'match', 'matches')}${pad ? `, padded with ${pad}` : ''}.`
    })

  function stop(view: DocumentView): void {
    action.stop()
    matchesOf(view.document).stop()
  }

  /** Forgets the last outcome, which no longer fits the query or its scope. */
  function forget(view: DocumentView): void {
    action.reset()
    matchesOf(view.document).clear()
    marked.value = null
    note.value = ''
  }

  const progress = computed(() => action.state)
  return {
    form,
    encodingIn,
    marked,
    note,
    isOpen,
    progress,
    step,
    findAll,
    replace,
    replaceAll,
    stop,
    forget,
  }
})
