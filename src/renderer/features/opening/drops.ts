import './drops.css'
import { showInfo } from '../../app/messages'
import { inTextField } from '../../app/shortcuts'
import { useWorkspace } from '../../app/workspace'
import { openTransfer } from './open-files'

/** Files are always taken, and text unless it is aimed at a text field. What another feature took is left to it. */
function isForUs({ dataTransfer, target, defaultPrevented }: DragEvent): boolean {
  const onTextField = target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement
  const types = dataTransfer?.types ?? []
  return !defaultPrevented && (types.includes('Files') || (types.includes('text/plain') && !onTextField))
}

const showTarget = (shown: boolean): void =>
  void document.documentElement.classList.toggle('drop-target', shown)

export function acceptDrops(): void {
  let startedHere = false
  addEventListener('dragstart', (event) => (startedHere = !event.defaultPrevented))
  addEventListener('dragend', () => (startedHere = false))
  addEventListener('dragover', (event) => {
    const accepted = !startedHere && isForUs(event)
    showTarget(accepted)
    if (!accepted || !event.dataTransfer) return
    event.preventDefault()
    event.dataTransfer.dropEffect = 'copy'
  })
  addEventListener('dragleave', (event) => event.relatedTarget ?? showTarget(false))
  // A drag that is cancelled may end with no event at all, but the pointer is silent only while one lasts.
  addEventListener('pointermove', () => showTarget(false))
  addEventListener('drop', (event) => {
    showTarget(false)
    if (startedHere || !isForUs(event) || !event.dataTransfer) return
    event.preventDefault()
    void openTransfer(event.dataTransfer, 'Dropped text.txt')
  })
}

/** Pasted files and images open as documents of their own. So does text, unless there is a document to paste it into. */
export function acceptPastes(): void {
  addEventListener('paste', (event) => {
    const data = event.clipboardData
    if (!data || event.defaultPrevented || inTextField()) return
    event.preventDefault()
    if (data.files.length > 0 || !useWorkspace().tab) void openTransfer(data, 'Pasted text.txt')
    else if (!data.getData('text/plain')) showInfo('The clipboard holds nothing to paste.')
  })
}
