import { dismiss, showMessage, type ShownMessage } from '../../app/messages'

let last: ShownMessage | undefined

/** Says where a step has led, in place of what the step before it said. */
export function announceStop(text: string): void {
  if (last) dismiss(last)
  showMessage((last = { severity: 'info', text }))
}
