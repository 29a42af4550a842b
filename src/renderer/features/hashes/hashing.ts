import { defineStore } from 'pinia'
import { computed, onScopeDispose, ref, shallowReactive } from 'vue'
import { hashIds, type Digests, type HashId } from '@shared/analysis/hashes'
import { hashRange } from '@shared/bridge/hashes'
import type { ByteRange } from '@shared/range'
import { perDocument, type DocumentView } from '../../app/document'
import { Restartable } from '../../app/restartable'
import { useSetting } from '../../app/settings'
import { runTask } from '../../app/tasks'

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
class KeptHashes {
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

const keptHashesOf = perDocument(({ id }) => {
  const kept = new KeptHashes(id)
  onScopeDispose(() => kept.stop())
  return kept
})

export const useHashing = defineStore('hashing', () => {
  const leftOut = useSetting<string>('hashes.leftOut', '')
  const prefersWhole = ref(false)

  const chosen = computed({
    get: () => hashIds.filter((id) => !leftOut.value.split(',').includes(id)),
    set: (ids) => (leftOut.value = hashIds.filter((id) => !ids.includes(id)).join()),
  })
  function hashedIn({ document, selection }: DocumentView): Hashed {
    const { version, size } = document.tab
    return selection && !prefersWhole.value
      ? keptHashesOf(document).of('selection', version, selection)
      : keptHashesOf(document).of('whole', version, { offset: 0, length: size })
  }

  return { chosen, hashedIn, prefersWhole, pasted: ref('') }
})
