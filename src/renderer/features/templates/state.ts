import { shallowReactive } from 'vue'
import { findTemplates, getTemplate, templateChanged, type TemplateState } from '@shared/bridge/templates'
import { templateParserName, type TemplateEntry } from '@shared/templates'
import { call, onEvent } from '../../app/bridge'
import { perDocument } from '../../app/document'
import { inspectionOf } from '../../app/inspection'
import { showError } from '../../app/messages'
import { useLatest, type Latest } from '../../app/use-latest'

export interface DocumentTemplate {
  applied: TemplateState | null
  /** The library's templates that may fit, while no built-in parser does. */
  readonly offers: Latest<TemplateEntry[]>
  showsEditor: boolean
  /** The editor should take the keyboard. */
  wantsFocus: boolean
}

export const library = shallowReactive({ revision: 0 })

export const templateOf = perDocument((document): DocumentTemplate => {
  const { id } = document
  const inspection = inspectionOf(document)
  const needsOne = (): boolean =>
    [null, templateParserName].includes(inspection.identity?.parser as string | null)
  const offers = useLatest(
    () => (needsOne() && document.size > 0 ? `${inspection.identity?.name} ${library.revision}` : null),
    (signal) => call(findTemplates, { id }, { signal }),
  )
  const template = shallowReactive<DocumentTemplate>({
    applied: null,
    offers,
    showsEditor: false,
    wantsFocus: false,
  })
  onEvent(templateChanged, (change) => {
    if (change.id === id) template.applied = change.state
  })
  call(getTemplate, { id }).then(
    (state) => (template.applied = state),
    (error: unknown) => document.closing.signal.aborted || showError(error),
  )
  return template
})
