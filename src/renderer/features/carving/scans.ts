import { defineStore } from 'pinia'
import { computed, shallowReactive, watch } from 'vue'
import { extractFiles, scanDocument } from '@shared/bridge/carving'
import { byPlace, type Embedded } from '@shared/carving'
import { plural } from '@shared/display'
import { errorMessage, isCancelled } from '@shared/errors'
import { showInfo } from '../../app/messages'
import { runTask } from '../../app/tasks'
import { useWorkspace } from '../../app/workspace'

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

/** The last scan of each tab, which is kept while the user looks at what it found. */
export const useScans = defineStore('carving', () => {
  const workspace = useWorkspace()
  const scans = shallowReactive(new Map<number, Scan>())
  const current = computed(() => (workspace.tab && scans.get(workspace.tab.id)) ?? null)

  watch(
    () => workspace.tabs,
    (tabs) => {
      for (const [id, scan] of scans) {
        const tab = tabs.find((open) => open.id === id)
        if (tab?.version !== scan.version) scan.stop()
        if (!tab) scans.delete(id)
      }
    },
  )

  async function start(): Promise<void> {
    const { id, version } = workspace.active().tab
    const controller = new AbortController()
    const scan = shallowReactive<Scan>({
      version,
      found: [],
      state: 'scanning',
      fraction: 0,
      stop: () => controller.abort(),
    })
    scans.get(id)?.stop()
    scans.set(id, scan)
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
    const { folder } = await runTask('Extracting', extractFiles, {
      id: workspace.active().tab.id,
      version,
      files,
    })
    showInfo(`Extracted ${plural(files.length, 'file')} to ${folder}.`)
  }

  return { current, start, extract }
})
