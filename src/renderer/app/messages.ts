import { shallowReactive } from 'vue'
import { messageShown, type Message } from '@shared/bridge/workspace'
import { errorMessage, isCancelled, UserError } from '@shared/errors'
import { onEvent } from './bridge'

export interface ShownMessage extends Message {
  action?: { label: string; run: () => unknown }
}

const shownLimit = 4
const infoLifetimeMs = 6000

export const messages = shallowReactive<ShownMessage[]>([])

export function dismiss(message: ShownMessage): void {
  const index = messages.indexOf(message)
  if (index >= 0) messages.splice(index, 1)
}

/** Errors and warnings stay until dismissed. */
export function showMessage(message: ShownMessage): void {
  messages.filter(({ text }) => text === message.text).forEach(dismiss)
  if (messages.push(message) > shownLimit) messages.shift()
  if (message.severity === 'info' && !message.action) setTimeout(() => dismiss(message), infoLifetimeMs)
}

export const showInfo = (text: string): void => showMessage({ severity: 'info', text })

/** An outcome with notes stays until it is dismissed. */
export const tellOutcome = (text: string, notes: string[], action?: ShownMessage['action']): void =>
  showMessage({
    severity: notes.length > 0 && !action ? 'warning' : 'info',
    text: [text, ...notes].join(' '),
    action,
  })

/** Every error that nothing catches ends here. A cancellation is no error. */
export function showError(error: unknown): void {
  if (isCancelled(error)) return
  const expected = error instanceof UserError
  if (!expected) console.error(error)
  showMessage({
    severity: 'error',
    text: expected ? error.message : `Something went wrong: ${errorMessage(error)}`,
  })
}

onEvent(messageShown, showMessage)
