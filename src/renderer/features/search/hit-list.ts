import { onScopeDispose, shallowReactive } from 'vue'
import type { Query } from '@shared/analysis/queries'
import { buildList, type ListName } from '@shared/bridge/search'
import { rangeEnd, sliceRange, type ByteRange } from '@shared/range'
import type { OpenDocument } from '../../app/document'
import { Restartable } from '../../app/restartable'
import { runTask } from '../../app/tasks'

const taskLabels: Record<ListName, string> = { matches: 'Finding all', strings: 'Finding strings' }

/** The window's view of a list of matches or strings. The main process holds the list itself. */
export class HitList {
  readonly work = new Restartable()
  readonly state = shallowReactive({
    /** The part of the document to search. Null is all of it. */
    scope: null as ByteRange | null,
    query: null as Query | null,
    /** Of the document, when the list was made. */
    version: 0,
    count: 0,
    landmarks: [] as number[],
    current: -1,
  })

  /** Make it within `perDocument`, so that its work stops when the document closes. */
  constructor(
    readonly document: OpenDocument,
    readonly name: ListName,
  ) {
    onScopeDispose(() => this.stop())
  }

  get id(): number {
    return this.document.id
  }

  get scope(): ByteRange {
    const { scope } = this.state
    return sliceRange(this.document.tab.size, scope?.offset, scope ? rangeEnd(scope) : undefined)
  }

  get isStale(): boolean {
    return this.state.query !== null && this.state.version !== this.document.tab.version
  }

  build(query: Query): Promise<void> {
    const { id, name, scope, state } = this
    Object.assign(state, { query, version: this.document.tab.version, count: 0, landmarks: [], current: -1 })
    const receive = (found: object): void => void Object.assign(state, found)
    return this.work.run(async (signal) =>
      receive(
        await runTask(
          taskLabels[name],
          buildList,
          { id, list: name, query, scope },
          { signal, onItem: receive },
        ),
      ),
    )
  }

  stop(): void {
    this.work.stop()
  }

  clear(): void {
    this.work.reset()
    Object.assign(this.state, { query: null, count: 0, landmarks: [], current: -1 })
  }
}
