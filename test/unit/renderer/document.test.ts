import { expect, test } from 'vitest'
import { effectScope, onScopeDispose, reactive, watch } from 'vue'
import type { TabInfo } from '@shared/bridge/workspace'
import { DocumentView, OpenDocument, perDocument, perView } from '../../../src/renderer/app/document'

const open = (id: number) => OpenDocument.open({ id, size: 100, version: 1 } as TabInfo)

function addView(document: OpenDocument): DocumentView {
  const view = reactive(new DocumentView(document)) as DocumentView
  document.views = [...document.views, view]
  return view
}

test('views of one document have their own places, which all stay within it', () => {
  const document = open(1)
  const [first, second] = [document.view, addView(document)]
  first.goTo(90)
  second.select({ offset: 10, length: 50 })
  document.follow({ size: 40, version: 2 })
  expect([first.cursor, first.selection]).toEqual([40, null])
  expect([second.cursor, second.selection]).toEqual([10, { offset: 10, length: 30 }])
})

test('a size that typing has overtaken is passed over', () => {
  const document = open(1)
  document.pendingEdits = 1
  document.resize(102)
  document.follow({ size: 101, version: 2 })
  expect(document.view.size).toBe(102)
  document.pendingEdits = 0
  document.follow({ size: 103, version: 4 })
  document.follow({ size: 102, version: 3 })
  expect(document.view.size).toBe(103)
})

test('state is made once for each owner', () => {
  const [one, other] = [open(1), open(2)]
  const ofDocument = perDocument(() => ({}))
  const ofView = perView(() => ({}))
  expect(ofDocument(one)).toBe(ofDocument(addView(one).document))
  expect(ofDocument(one)).not.toBe(ofDocument(other))
  expect(ofView(one.view)).toBe(ofView(one.view))
  expect(ofView(one.view)).not.toBe(ofView(one.views[1]))
})

test('state outlives whoever asked for it first, and ends with its document', () => {
  const log: unknown[] = []
  const follow = perDocument((document) => {
    watch(
      () => document.size,
      (size) => log.push(size),
      { flush: 'sync' },
    )
    onScopeDispose(() => log.push(`ended ${document.id}`))
  })
  const [early, late] = [open(1), open(2)]
  const panel = effectScope()
  panel.run(() => follow(early))
  panel.stop()
  early.resize(1)
  early.closing.abort()
  early.resize(2)
  late.closing.abort()
  follow(late)
  late.resize(3)
  expect(log).toEqual([1, 'ended 1', 'ended 2'])
})
