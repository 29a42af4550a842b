import { defineStore } from 'pinia'
import { computed, reactive, ref } from 'vue'
import type { Direction, SearchQuery } from '@shared/analysis/queries'
import { findMatch, rankInList, replaceMatches } from '@shared/bridge/search'
import { plural } from '@shared/display'
import { rangeEnd, type ByteRange } from '@shared/range'
import type { ByteOrder, NumberTypeId } from '@shared/values/numbers'
import { call } from '../../app/bridge'
import { useLayout } from '../../app/layout'
import { showInfo, showMessage } from '../../app/messages'
import { runTask } from '../../app/tasks'
import { useTextEncoding } from '../../app/text-encoding'
import { useWorkspace } from '../../app/workspace'
import { HitList } from './hit-list'
import { perTab } from './per-tab'
import { Restartable } from './restartable'

/** Going to a match also counts them all, unless there is more than this to read. */
const countedLength = 2 ** 30

const sameQuery = (a: object | null, b: object): boolean => JSON.stringify(a) === JSON.stringify(b)

/** What the user is looking for, which all tabs share, and each tab's matches. */
export const useSearch = defineStore('search', () => {
  const workspace = useWorkspace()
  const layout = useLayout()
  const columnEncoding = useTextEncoding()
  const matches = perTab((id) => new HitList(id, 'matches'))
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
    replacement: { text: '', isHex: false },
  })
  const encoding = computed(
    () => form.encoding ?? (columnEncoding.value === 'ascii' ? 'utf-8' : columnEncoding.value),
  )
  const query = computed((): SearchQuery => {
    const { kind, text, ignoreCase, type, byteOrder } = form
    if (kind === 'text') return { kind, text, ignoreCase, encoding: encoding.value }
    if (kind === 'number') return { kind, text, type, byteOrder }
    return kind === 'regex' ? { kind, text, ignoreCase } : { kind, text }
  })
  /** The last query that ran, whose matches the grid marks. */
  const marked = ref<SearchQuery | null>(null)
  const note = ref('')
  const isOpen = computed(() => layout.bottomPanel === 'find')

  /** What has to be said goes in the panel, or in a message while that is closed. */
  async function act(work: (list: HitList, signal: AbortSignal) => Promise<string>): Promise<void> {
    const list = matches.value
    if (!list) return
    note.value = ''
    if (!sameQuery(list.state.query, query.value)) list.clear()
    await action.run(async (signal) => (note.value = await work(list, signal)))
    if (isOpen.value) return
    if (action.state.error) showMessage({ severity: 'error', text: action.state.error })
    else if (note.value) showInfo(note.value)
  }

  async function showInList(list: HitList, wanted: SearchQuery, offset: number): Promise<void> {
    const needsCount = !list.state.query || list.isStale
    if (needsCount && list.scope.length <= countedLength) await list.build(wanted)
    if (list.work.state.status !== 'done' || list.isStale) return
    const rank = await call(rankInList, { id: list.id, list: list.name, offset })
    if (workspace.viewOf(list.id)?.selection?.offset === offset) list.state.current = rank
  }

  async function goToMatch(
    list: HitList,
    from: number,
    direction: Direction,
    signal: AbortSignal,
  ): Promise<string> {
    const { id, scope } = list
    const wanted = query.value
    const hit = await runTask('Finding', findMatch, { id, scope, query: wanted, from, direction }, { signal })
    marked.value = wanted
    if (!hit) {
      list.clear()
      return 'No matches.'
    }
    workspace.viewOf(id)?.select(hit)
    if (isOpen.value) void showInList(list, wanted, hit.offset)
    return hit.wrapped ? `Went on from the ${direction === 'forwards' ? 'start' : 'end'}.` : ''
  }

  const step = (direction: Direction): Promise<void> =>
    act((list, signal) => {
      const { selection, cursor } = workspace.active().view
      // A selection that the search did not make, such as its scope, may itself start with a match.
      const isMatch = selection && sameQuery(marked.value, query.value) && !sameQuery(selection, list.scope)
      const from = (selection?.offset ?? cursor) + (isMatch && direction === 'forwards' ? 1 : 0)
      return goToMatch(list, from, direction, signal)
    })

  const findAll = (): Promise<void> =>
    act(async (list) => {
      marked.value = query.value
      await list.build(query.value)
      return ''
    })

  async function replaceIn(
    list: HitList,
    signal: AbortSignal,
    only?: ByteRange,
  ): Promise<{ count: number; growth: number }> {
    const { id, scope, state } = list
    const request = { id, scope, query: query.value, replacement: form.replacement, only }
    const outcome = await runTask('Replacing', replaceMatches, request, { signal })
    if (state.scope) state.scope = { ...scope, length: scope.length + outcome.growth }
    return outcome
  }

  /** Replaces the selection if it is a match, and goes to the next. */
  const replace = (): Promise<void> =>
    act(async (list, signal) => {
      const { view } = workspace.active()
      const { selection } = view
      const outcome = selection && (await replaceIn(list, signal, selection))
      if (outcome?.count && selection) view.place(rangeEnd(selection) + outcome.growth)
      const said = await goToMatch(list, view.selection?.offset ?? view.cursor, 'forwards', signal)
      return outcome?.count && !view.selection ? 'Replaced the last match.' : said
    })

  const replaceAll = (): Promise<void> =>
    act(async (list, signal) => {
      const { count } = await replaceIn(list, signal)
      const view = workspace.viewOf(list.id)
      if (count > 0 && view) view.selection = null
      list.clear()
      return count === 0 ? 'No matches.' : `Replaced ${plural(count, 'match', 'matches')}.`
    })

  function stop(): void {
    action.stop()
    matches.value?.stop()
  }

  /** Forgets the last outcome, which no longer fits the query or its scope. */
  function forget(): void {
    action.reset()
    matches.value?.clear()
    marked.value = null
    note.value = ''
  }

  const progress = computed(() => action.state)
  return {
    form,
    encoding,
    marked,
    matches,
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
