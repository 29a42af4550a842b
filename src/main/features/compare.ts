import { basename } from 'node:path'
import type { Alignment } from '@core/analysis/compare/alignment'
import type { Content } from '@core/bytes/content'
import { openFile } from '@core/files/open-file'
import type { Side } from '@shared/analysis/differences'
import * as calls from '@shared/bridge/compare'
import { CancelledError, UserError } from '@shared/errors'
import { clamp, rangeEnd, sliceRange, type ByteRange } from '@shared/range'
import { handle, type CallContext } from '../app/bridge/handle'
import { throttled } from '../app/bridge/throttled'
import type { AppWindow } from '../app/windows/app-window'
import { chooseFile } from '../app/windows/dialogs'
import type { Tab } from '../app/workspace/tab'

interface Named {
  name: string
  content: Content
}

const chosenFiles = new WeakMap<AppWindow, Named>()
const alignments = new WeakMap<AppWindow, Alignment>()

function sidesOf(
  tab: Tab,
  counterpart: calls.Counterpart,
  context: CallContext<calls.ComparisonState>,
): Record<Side, Named> {
  if (counterpart.kind === 'tab') return { a: tab, b: context.tab(counterpart.id) }
  if (counterpart.kind === 'file') {
    const file = chosenFiles.get(context.window)
    if (!file) throw new UserError('Choose a file to compare with.')
    return { a: tab, b: file }
  }
  const content = tab.document.savedContent
  if (!content) throw new UserError(`${tab.name} has no saved state to compare with.`)
  return { a: { name: `${tab.name} (saved)`, content }, b: tab }
}

const partOf = (
  { name, content }: Named,
  scope: ByteRange | undefined,
): calls.ComparisonState['sides'][Side] => ({
  name,
  ...sliceRange(content.size, scope?.offset, scope && rangeEnd(scope)),
})

function alignmentOf(window: AppWindow): Alignment {
  const alignment = alignments.get(window)
  if (!alignment) throw new CancelledError()
  return alignment
}

handle(calls.chooseCompareFile, async (_args, { window }) => {
  const { path, content } = await openFile(await chooseFile(window, 'Compare With'))
  chosenFiles.set(window, { name: basename(path), content })
})

handle(calls.startComparison, async ({ id, scope, counterpart }, context) => {
  const { Alignment } = await import('@core/analysis/compare/alignment')
  const { a, b } = sidesOf(context.tab(id), counterpart, context)
  const scopeOfB =
    counterpart.kind === 'tab' ? counterpart.scope : counterpart.kind === 'saved' ? scope : undefined
  const sides = { a: partOf(a, scope), b: partOf(b, scopeOfB) }
  const alignment = new Alignment({ a: a.content.slice(sides.a), b: b.content.slice(sides.b) })
  alignments.set(context.window, alignment)

  const state = (): calls.ComparisonState => {
    const { count, cellCount, isCutShort } = alignment
    return { sides, count, cellCount, isCutShort }
  }
  void context.emit(state())
  await throttled(
    () => void context.emit(state()),
    (onGrowth) => alignment.build(context, onGrowth),
  )
  return state()
})

handle(calls.readAlignedCells, ({ start, count }, { window }) => alignmentOf(window).cells(start, count))

handle(calls.readDifferences, ({ start, count }, { window }) => {
  const alignment = alignmentOf(window)
  return Array.from({ length: clamp(alignment.count - start, 0, count) }, (_, index) =>
    alignment.at(start + index),
  )
})

handle(calls.endComparison, (_args, { window }) => {
  alignments.delete(window)
  chosenFiles.delete(window)
})
