import { defineComponent, inject, provide, watch, type InjectionKey } from 'vue'
import type { TabInfo } from '@shared/bridge/workspace'
import type { DocumentView, OpenDocument } from './document'
import { inspectionOf, type LiveInspection } from './inspection'

/** What a part of the window shows. It may be given another view at any time, so read it where it is needed. */
export interface DocumentContext {
  readonly view: DocumentView
  readonly document: OpenDocument
  readonly tab: TabInfo
  readonly inspection: LiveInspection
}

const key: InjectionKey<DocumentContext> = Symbol('document')

/** Gives a view to the components below. Its document counts as shown meanwhile, and so is inspected. */
export function provideView(view: () => DocumentView): void {
  watch(
    () => view().document,
    (document, _before, onCleanup) => {
      document.showings++
      onCleanup(() => document.showings--)
    },
    { immediate: true, flush: 'sync' },
  )
  provide(key, {
    get view() {
      return view()
    },
    get document() {
      return view().document
    },
    get tab() {
      return view().document.tab
    },
    get inspection() {
      return inspectionOf(view().document)
    },
  })
}

/** `provideView` for a part of a template. */
export const ViewProvider = defineComponent(
  (props: { view: DocumentView }, { slots }) => {
    provideView(() => props.view)
    return () => slots.default?.()
  },
  { props: ['view'] },
)

export function useDocumentContext(): DocumentContext {
  const context = inject(key)
  if (!context) throw new Error('This component was given no view.')
  return context
}
