import { computed, reactive, ref } from 'vue'
import { formatSize } from '@shared/display'
import type { ByteRange } from '@shared/range'
import type { ActiveDocument } from '../app/workspace'

export interface Scope {
  choices: { label: string; range: ByteRange }[]
  index: number
  readonly range: ByteRange
}

/** What a dialog works on: the selection, unless the user turns to the whole document. */
export function useScope({ tab, view }: ActiveDocument): Scope {
  const { selection, addresses } = view
  const choices = [
    { label: `Whole document (${formatSize(tab.size)})`, range: { offset: 0, length: tab.size } },
  ]
  if (selection && selection.length < tab.size) {
    const bounds = addresses.formatBounds(selection)
    choices.unshift({
      label: `Selection ${bounds.join(':')} (${formatSize(selection.length)})`,
      range: selection,
    })
  }
  const index = ref(0)
  return reactive({ choices, index, range: computed(() => choices[index.value].range) })
}
