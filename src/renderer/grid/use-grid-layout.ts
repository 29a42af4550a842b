import { computed, onScopeDispose, ref, watch, type ComputedRef } from 'vue'
import { GridLayout } from './grid-layout'
import { preferences } from './preferences'

const probeLength = 100

/** The layout of the user's preferences at a width. The font is measured, since hinting changes its advance. */
export function useGridLayout(width: () => number, highestAddress: () => bigint): ComputedRef<GridLayout> {
  const probe = document.body.appendChild(document.createElement('div'))
  probe.textContent = '0'.repeat(probeLength)
  probe.style.cssText = 'position: fixed; visibility: hidden; white-space: pre; font-family: var(--font-mono)'
  const characterWidth = ref(0)
  const measure = (): void => {
    probe.style.fontSize = `${preferences.fontSize}px`
    characterWidth.value = probe.getBoundingClientRect().width / probeLength
  }
  watch(() => preferences.fontSize, measure, { immediate: true, flush: 'sync' })
  const observer = new ResizeObserver(measure)
  observer.observe(probe)
  onScopeDispose(() => {
    observer.disconnect()
    probe.remove()
  })

  let key = ''
  return computed<GridLayout>((previous) => {
    const { bytesPerRow, group, decimalOffsets, fontSize } = preferences
    const rowHeight = Math.round(fontSize * 1.55)
    const layout = new GridLayout({
      highestAddress: highestAddress(),
      bytesPerRow,
      group,
      decimalOffsets,
      characterWidth: characterWidth.value,
      rowHeight,
      width: width(),
    })
    // An equal layout keeps its identity, so that a resize or an insert does not redraw every row.
    const changed = key !== (key = JSON.stringify(layout))
    return previous && !changed ? previous : layout
  })
}
