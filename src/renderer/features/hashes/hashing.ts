import { defineStore } from 'pinia'
import { computed, ref, shallowReactive } from 'vue'
import { hashIds, type Digests, type HashId } from '@shared/analysis/hashes'
import { hashRange } from '@shared/bridge/hashes'
import type { ByteRange } from '@shared/range'
import { useSetting } from '../../app/settings'
import { runTask } from '../../app/tasks'
import { useWorkspace } from '../../app/workspace'
import { perTab } from '../search/per-tab'
import { Restartable } from '../search/restartable'

/** The digests of one range of one version of a document. */
class Hashed {
  readonly work = new Restartable()
  readonly digests = shallowReactive<Digests>({})

  constructor(
    readonly id: number,
    readonly version: number,
    readonly range: ByteRange,
  ) {}

  compute(algorithms: HashId[]): Promise<void> {
    const request = { id: this.id, range: this.range, algorithms }
    return this.work.run(async (signal) =>
      Object.assign(this.digests, await runTask('Hashing', hashRange, request, { signal })),
    )
  }
}

/** The whole file has a place of its own, so that selecting a few bytes does not throw away a long wait. */
class TabHashes {
  private readonly slots: { whole?: Hashed; selection?: Hashed } = {}

  constructor(private readonly id: number) {}

  of(slot: 'whole' | 'selection', version: number, { offset, length }: ByteRange): Hashed {
    const kept = this.slots[slot]
    if (kept?.version === version && kept.range.offset === offset && kept.range.length === length) return kept
    kept?.work.stop()
    return (this.slots[slot] = new Hashed(this.id, version, { offset, length }))
  }

  stop(): void {
    for (const hashed of Object.values(this.slots)) hashed.work.stop()
  }
}

export const useHashing = defineStore('hashing', () => {
  const workspace = useWorkspace()
  const tabHashes = perTab((id) => new TabHashes(id))
  const leftOut = useSetting<string>('hashes.leftOut', '')
  const prefersWhole = ref(false)

  const chosen = computed({
    get: () => hashIds.filter((id) => !leftOut.value.split(',').includes(id)),
    set: (ids) => (leftOut.value = hashIds.filter((id) => !ids.includes(id)).join()),
  })
  const hashed = computed(() => {
    const { tab, view } = workspace
    if (!tab || !tabHashes.value) return null
    return view?.selection && !prefersWhole.value
      ? tabHashes.value.of('selection', tab.version, view.selection)
      : tabHashes.value.of('whole', tab.version, { offset: 0, length: tab.size })
  })
  const missing = computed(() => chosen.value.filter((id) => !hashed.value?.digests[id]))

  return { chosen, hashed, missing, prefersWhole, pasted: ref('') }
})
