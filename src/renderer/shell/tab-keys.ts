/** Arrow keys move along a list of tabs, and choose the tab that they reach. */
export function stepThroughTabs(event: KeyboardEvent): void {
  const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key]
  if (!step || event.altKey) return
  const tabs = [...(event.currentTarget as Element).querySelectorAll<HTMLElement>('[role=tab]')]
  const next = tabs.at((tabs.indexOf(event.target as HTMLElement) + step) % tabs.length)
  next?.focus()
  next?.click()
}
