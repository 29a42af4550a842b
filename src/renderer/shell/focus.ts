import { useEventListener } from '@vueuse/core'
import { contextMenu } from '../app/context-menu'
import { useLayout } from '../app/layout'
import { useWorkspace } from '../app/workspace'

const focusable = 'button:enabled:not([tabindex="-1"]), input, select, textarea, [tabindex="0"]'

const entryOf = (pane: Element): HTMLElement | null =>
  pane.querySelector<HTMLElement>('.grid-input, [role=tree]') ?? pane.querySelector<HTMLElement>(focusable)

export function focusNextPane(step: 1 | -1): void {
  const panes = [...document.querySelectorAll('[data-pane]')].filter(entryOf)
  const current = panes.findIndex((pane) => pane.contains(document.activeElement))
  const next = panes.at((current + step) % panes.length)
  if (next) entryOf(next)?.focus()
}

/**
 * When the focused control is removed or disabled, the browser leaves the focus nowhere and keys do nothing.
 * This hands it to the control's pane, or to the grid if the pane has gone too.
 */
export function keepFocus(): void {
  const layout = useLayout()
  const workspace = useWorkspace()
  let holder: { control: Element; pane: Element | null } | null = null

  function rescue(): void {
    const focused = document.activeElement
    const isLost = focused === document.body || focused?.matches(':disabled')
    if (!holder || !isLost || layout.dialog || contextMenu.value) return
    const { control, pane } = holder
    holder = null
    observer.disconnect()
    // A control that is still usable was left on purpose, by a click on plain text.
    if (control.isConnected && !control.matches(':disabled')) return
    const heir = pane?.isConnected && (pane.querySelector<HTMLElement>('[role=tabpanel]') ?? entryOf(pane))
    if (heir) heir.focus()
    else workspace.focusGrid()
  }

  // The delay lets a component that places the focus by itself go first.
  const observer = new MutationObserver(() => setTimeout(rescue))
  useEventListener(document, 'focusin', ({ target }) => {
    const control = target as Element
    holder = { control, pane: control.closest('[data-pane]') }
    if (control.matches('.grid-input')) observer.disconnect()
    else observer.observe(document.body, { subtree: true, childList: true, attributeFilter: ['disabled'] })
  })
}

/** Arrow keys move along a list of tabs, and choose the tab that they reach. */
export function stepThroughTabs(event: KeyboardEvent): void {
  const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key]
  if (!step || event.altKey) return
  const tabs = [...(event.currentTarget as Element).querySelectorAll<HTMLElement>('[role=tab]')]
  const next = tabs.at((tabs.indexOf(event.target as HTMLElement) + step) % tabs.length)
  next?.focus()
  next?.click()
}
