import { Coverage } from '@core/bytes/coverage'
import type { DocumentEvent } from '@core/bytes/document'
import { SliceAnchor } from '@core/slices/slice-anchor'
import { UserError } from '@shared/errors'
import { AppWindow } from '../../app/windows/app-window'
import { windowOf } from '../../app/workspace/all-tabs'
import type { Tab } from '../../app/workspace/tab'

const anchors = new WeakMap<Tab, SliceAnchor>()

/** A tab may move to another window, so parents and slices are looked for in all. */
const allTabs = (): Tab[] => AppWindow.all.flatMap(({ workspace }) => workspace.tabs)
const parentOf = (slice: Tab): Tab | undefined => allTabs().find(({ id }) => id === slice.origin?.parentId)
const slicesOf = (parent: Tab): Tab[] => allTabs().filter(({ origin }) => origin?.parentId === parent.id)

export function anchorSlice(slice: Tab): void {
  const parent = parentOf(slice)
  if (!slice.origin || !parent || anchors.has(slice)) return
  const { range } = slice.origin
  // A slice that is restored after a crash may no longer be what its parent holds.
  const intact =
    slice.content.size === range.length && new Coverage([parent.content.slice(range)]).covers(slice.content)
  anchors.set(slice, new SliceAnchor(parent.content, { range, intact }))
}

/** Brings the origins of a tab's slices, and of theirs, up to date. */
function showOrigins(parent: Tab): void {
  for (const slice of slicesOf(parent)) {
    const { origin } = slice
    if (!origin) continue
    const range = anchors.get(slice)?.place.range ?? origin.range
    const absoluteOffset = (parent.origin?.absoluteOffset ?? 0) + range.offset
    if (range === origin.range && absoluteOffset === origin.absoluteOffset) continue
    slice.origin = { ...origin, range, absoluteOffset }
    windowOf(slice)?.workspace.changed()
    showOrigins(slice)
  }
}

export function followParent(parent: Tab, event: DocumentEvent): void {
  for (const slice of slicesOf(parent)) anchors.get(slice)?.follow(parent.content, event)
  showOrigins(parent)
}

/** Throws unless the slice can still be applied. */
export function placeInParent(slice: Tab): { parent: Tab; anchor: SliceAnchor } {
  const parent = parentOf(slice)
  const anchor = anchors.get(slice)
  if (!slice.origin) throw new UserError(`${slice.name} is not a slice.`)
  if (!parent) throw new UserError(`${slice.origin.parentName} is closed. Save or export the slice instead.`)
  if (!anchor?.place.intact)
    throw new UserError(
      `That range of ${parent.name} has changed since the slice was made, so nothing was applied. Undo the change there, or copy the slice and paste it.`,
    )
  return { parent, anchor }
}

/** Puts a slice's bytes in place of the range it was cut from, as one undo step of the parent. */
export function applyToParent(slice: Tab): void {
  const { parent, anchor } = placeInParent(slice)
  const { content } = slice
  const { range } = anchor.place
  parent.edit([{ ...range, content }], { label: 'Apply Slice' })
  anchor.settle(parent.content, { range: { offset: range.offset, length: content.size }, intact: true })
  showOrigins(parent)
  // The parent now keeps the edits, unless the slice has a file of its own to be saved to.
  if (!slice.path) slice.document.markSaved(content)
}
