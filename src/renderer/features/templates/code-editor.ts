import { autocompletion, type CompletionContext, type CompletionResult } from '@codemirror/autocomplete'
import { defaultKeymap, history, historyKeymap, indentLess, indentMore } from '@codemirror/commands'
import { yaml } from '@codemirror/lang-yaml'
import { HighlightStyle, syntaxHighlighting } from '@codemirror/language'
import { lintGutter, setDiagnostics } from '@codemirror/lint'
import { Annotation } from '@codemirror/state'
import { EditorView, keymap, lineNumbers } from '@codemirror/view'
import { tags } from '@lezer/highlight'
import { clamp } from '@shared/range'
import { faultText, type TemplateFault } from '@shared/templates'
import { offersAt } from './completion'

export interface CodeEditor {
  /** As a step that can be undone. */
  setText(text: string): void
  /** Leaves the marks alone if the text is no longer the one that was checked. */
  showFaults(faults: TemplateFault[], checked: string): void
  goTo(fault: TemplateFault): void
  focus(): void
  destroy(): void
}

const colours = HighlightStyle.define([
  { tag: tags.propertyName, color: 'var(--hue-1)' },
  { tag: tags.string, color: 'var(--hue-2)' },
  { tag: tags.comment, color: 'var(--text-faint)' },
  { tag: [tags.separator, tags.bracket], color: 'var(--text-muted)' },
])

const theme = EditorView.theme({
  '&': { height: '100%', background: 'var(--surface)', fontSize: '12px' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { fontFamily: 'var(--font-mono)', fontVariantLigatures: 'none', lineHeight: '18px' },
  '.cm-scroller, ul': { scrollbarWidth: 'thin' },
  '.cm-content': { caretColor: 'var(--text)' },
  '.cm-gutters': { border: 'none', background: 'var(--surface)', color: 'var(--text-faint)' },
  '.cm-gutter-lint': { width: '14px' },
  '.cm-lint-marker': { width: '9px', height: '9px' },
  '.cm-tooltip': {
    border: '1px solid var(--border-strong)',
    borderRadius: 'var(--radius)',
    background: 'var(--surface-raised)',
    boxShadow: 'var(--shadow)',
  },
  '.cm-tooltip.cm-tooltip-autocomplete > ul': { fontFamily: 'var(--font-mono)' },
  '.cm-tooltip-autocomplete ul li[aria-selected]': { background: 'var(--selection)', color: 'var(--text)' },
  '.cm-completionDetail': { color: 'var(--text-muted)', fontFamily: 'var(--font-ui)', fontStyle: 'normal' },
})

function complete(context: CompletionContext): CompletionResult | null {
  const word = context.matchBefore(/\w[\w-]*/)
  if (!word && !context.explicit) return null
  const { state, pos } = context
  const options = offersAt(state.sliceDoc(0, pos), state.sliceDoc(pos)).map(({ label, detail, isKey }) => ({
    label,
    detail,
    apply: isKey ? `${label}: ` : label,
  }))
  // With the word complete, Enter is meant to end the line.
  if (options.some(({ apply }) => apply === word?.text)) return null
  return { from: word?.from ?? pos, options }
}

const notTyped = Annotation.define<boolean>()

export function mountEditor(
  host: HTMLElement,
  text: string,
  on: { type(text: string): void; save(): void; saveAs(): void },
): CodeEditor {
  // In a shadow root the styles are constructed ones, which the page's content policy allows.
  const root = host.attachShadow({ mode: 'open' })
  const view = new EditorView({
    root,
    parent: root,
    doc: text,
    extensions: [
      lineNumbers(),
      lintGutter(),
      history(),
      yaml(),
      syntaxHighlighting(colours),
      autocompletion({ override: [complete], icons: false }),
      keymap.of([
        { key: 'Mod-s', run: () => (on.save(), true) },
        { key: 'Mod-Shift-s', run: () => (on.saveAs(), true) },
        { key: 'Tab', run: indentMore, shift: indentLess },
        ...defaultKeymap,
        ...historyKeymap,
      ]),
      theme,
      EditorView.contentAttributes.of({ 'aria-label': 'Template text' }),
      EditorView.updateListener.of(({ docChanged, transactions, state }) => {
        if (docChanged && !transactions.some((one) => one.annotation(notTyped))) on.type(state.doc.toString())
      }),
    ],
  })

  function placeOf({ line, column, file }: TemplateFault): { from: number; to: number } {
    const { doc } = view.state
    const { from: start, to: end } = doc.line(file ? 1 : clamp(line, 1, doc.lines))
    const from = file ? start : Math.min(start + column - 1, end)
    return { from, to: from + /^[^\s:]*/.exec(doc.sliceString(from, end))![0].length }
  }

  return {
    setText(insert) {
      view.dispatch({
        changes: { from: 0, to: view.state.doc.length, insert },
        annotations: notTyped.of(true),
      })
    },
    showFaults(faults, checked) {
      if (!view.state.doc.eq(view.state.toText(checked))) return
      const marks = faults.map((fault) => ({
        ...placeOf(fault),
        severity: 'error' as const,
        message: fault.file ? faultText(fault) : fault.message,
      }))
      view.dispatch(setDiagnostics(view.state, marks))
    },
    goTo(fault) {
      view.dispatch({ selection: { anchor: placeOf(fault).from }, scrollIntoView: true })
      view.focus()
    },
    focus: () => view.focus(),
    destroy: () => view.destroy(),
  }
}
