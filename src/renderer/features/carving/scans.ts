import { onScopeDispose, shallowReactive, shallowRef, watch } from 'vue'
import { extractFiles, scanDocument } from '@shared/bridge/carving'
import { byPlace, type Embedded } from '@shared/carving'
import { plural } from '@shared/display'
import { errorMessage, isCancelled } from '@shared/errors'
import { perDocument } from '../../app/document'
import { showInfo } from '../../app/messages'
import { runTask } from '../../app/tasks'

export interface Scan {
  /** The version of the document that it is of. */
  version: number
  found: Embedded[]
  /** `limited` means that it stopped at the most files that are listed. */
  state: 'scanning' | 'done' | 'limited' | 'stopped' | 'failed'
  fraction: number
  error?: string
  stop(): void
}

/** The last scan of a document, which is kept while the user looks at what it found. */
export const scansOf = perDocument((document) => {
  const { id } = document
  const last = shallowRef<Scan | null>(null)
  const stop = (): void => last.value?.stop()

  watch(
    () => document.tab.version,
    (version) => version === last.value?.version || stop(),
  )
  onScopeDispose(stop)

  async function start(): Promise<void> {
    const { version } = document.tab
    const controller = new AbortController()
    const scan = shallowReactive<Scan>({
      version,
      found: [],
      state: 'scanning',
      fraction: 0,
      stop: () => controller.abort(),
    })
    stop()
    last.value = scan
    try {
      const { complete } = await runTask(
        'Finding embedded files',
        scanDocument,
        { id },
        {
          signal: controller.signal,
          onProgress: (done, total) => (scan.fraction = done / total),
          onItem: (batch) => (scan.found = scan.found.concat(batch).sort(byPlace)),
        },
      )
      scan.state = complete ? 'done' : 'limited'
    } catch (error) {
      Object.assign(
        scan,
        isCancelled(error) ? { state: 'stopped' } : { state: 'failed', error: errorMessage(error) },
      )
    }
  }

  async function extract(found: Embedded[], version: number): Promise<void> {
    const files = found.map(({ offset, length, extension }) => ({ offset, length, extension }))
    const { folder } = await runTask('Extracting', extractFiles, { id, version, files })
    showInfo(`Extracted ${plural(files.length, 'file')} to ${folder}.`)
  }

  return {
    get last(): Scan | null {
      return last.value
    },
    start,
    extract,
  }
})
