import type { Ref } from 'vue'
import { isMac } from '../app/bridge'
import type { DocumentView } from '../app/document'
import { inTurn } from '../app/input-queue'
import { useLayout } from '../app/layout'
import type { GridLayout } from './grid-layout'
import { move, movementKeys } from './movement'
import type { Typist } from './typist'
import type { Scroll } from './use-scroll'

/** What AZERTY's digit keys give without Shift, from 0 to 9. */
const azertyDigits = 'à&é"\'(-è_ç'

export interface Keyboard {
  keydown(event: KeyboardEvent): void
  input(event: Event): void
  compositionend(event: Event): void
}

/** Listeners for the grid's hidden text field. Text comes from its input events, so dead keys and input methods work. */
export function useKeyboard(
  view: DocumentView,
  typist: Typist,
  layout: Ref<GridLayout>,
  scroll: Scroll,
): Keyboard {
  const panes = useLayout()

  function moveCursor({ key, shiftKey: extend, ctrlKey, metaKey }: KeyboardEvent): void {
    const pageRows = Math.max(1, scroll.visibleRows.value - 1)
    if (key.startsWith('Page')) scroll.topRow.value += key === 'PageDown' ? pageRows : -pageRows
    move(
      view,
      { key, extend, toDocumentEdge: isMac ? metaKey : ctrlKey && !key.startsWith('Arrow') },
      layout.value.bytesPerRow,
      pageRows,
    )
  }

  function effectOf(event: KeyboardEvent): (() => void) | undefined {
    const { key, code, ctrlKey, metaKey, altKey, shiftKey } = event
    if (altKey) return undefined
    if (movementKeys.includes(key))
      return ctrlKey && key.startsWith('Page') ? undefined : () => moveCursor(event)
    if (ctrlKey || metaKey) return undefined
    if (key === 'Backspace') return () => typist.delete('backward')
    if (shiftKey) return undefined
    if (key === 'Delete') return () => typist.delete('forward')
    if (key === 'Enter') return () => view.column === 'text' && typist.typeText('\n', view.textEncoding)
    if (key === 'Escape' && view.selection) return () => view.place(view.cursor)
    if (key === 'Tab') {
      return () => {
        view.column = view.column === 'hex' ? 'text' : 'hex'
        view.place(view.cursor, view.selection)
      }
    }
    const digit = azertyDigits.indexOf(key)
    return view.column === 'hex' && code === `Digit${digit}` ? () => typist.typeHex(String(digit)) : undefined
  }

  function takeText(event: Event): void {
    const field = event.target as HTMLTextAreaElement
    if (event instanceof InputEvent && event.isComposing) return
    const text = event instanceof InputEvent && event.inputType.startsWith('insertFrom') ? '' : field.value
    field.value = ''
    if (!text || panes.dialog) return
    inTurn(() => (view.column === 'hex' ? typist.typeHex(text) : typist.typeText(text, view.textEncoding)))
  }

  return {
    keydown(event) {
      const effect = event.isComposing || panes.dialog ? undefined : effectOf(event)
      if (!effect) return
      event.preventDefault()
      inTurn(effect)
    },
    input: takeText,
    compositionend: takeText,
  }
}
