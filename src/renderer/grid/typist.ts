import { shallowRef } from 'vue'
import { editBytes, editHighDigit, encodeTyped, restoreByte, type Edited } from '@shared/bridge/editing'
import type { ByteRange } from '@shared/range'
import { call } from '../app/bridge'
import type { DocumentView } from '../app/document'
import { confirmLengthChange, expectEditable } from '../app/editing'
import { holdInput } from '../app/input-queue'
import { showError, showInfo } from '../app/messages'

/** A pause this long starts a new undo step. */
const runPauseMs = 2000

/**
 * Turns keys into edits. It moves the cursor at once and does not wait for the main process, which applies the
 * edits in order, so no speed of typing loses or misplaces a key.
 */
export class Typist {
  private readonly firstDigit = shallowRef<{ digit: number; placement: number } | null>(null)
  private run = { id: '', kind: '', placement: -1, time: 0 }

  constructor(private readonly view: DocumentView) {}

  /** Whether the byte at the cursor waits for its second hex digit. Any move of the cursor ends that. */
  get isMidByte(): boolean {
    return this.firstDigit.value?.placement === this.view.revealCount
  }

  typeHex(text: string): void {
    for (const character of text) {
      if (/[\da-f]/i.test(character)) this.typeDigit(parseInt(character, 16))
      else if (character.trim()) return showInfo(`"${character}" is not a hex digit. Press Tab to type text.`)
    }
  }

  typeText(text: string, encoding: string): void {
    const isOwnEncoding = encoding === 'utf-8' || (encoding === 'ascii' && /^[ -~]*$/.test(text))
    if (isOwnEncoding) return this.typeBytes(new TextEncoder().encode(text))
    holdInput(call(encodeTyped, { text, encoding }).then((bytes) => this.typeBytes(bytes)))
  }

  delete(direction: 'backward' | 'forward'): void {
    const { view } = this
    const { selection, cursor, size } = view
    const offset = direction === 'backward' && !this.isMidByte ? cursor - 1 : cursor
    const range = selection ?? { offset, length: 1 }
    if (range.offset < 0 || range.offset >= size) return
    expectEditable(view)
    const remove = (): void => this.replace(range, new Uint8Array(), range.offset, 'Delete')
    if (view.mode === 'insert') remove()
    else if (selection || direction === 'forward')
      holdInput(confirmLengthChange(view, 'deleting', -range.length).then(remove))
    // Later keys wait, since a byte that was typed at the end goes again, and the size with it.
    else holdInput(this.send('Typing', 0, offset, (step) => call(restoreByte, { ...step, offset })))
  }

  private typeDigit(digit: number): void {
    if (this.isMidByte) {
      const { cursor } = this.view
      const byte = (this.firstDigit.value?.digit ?? 0) * 16 + digit
      return this.replace({ offset: cursor, length: 1 }, Uint8Array.of(byte), cursor + 1, 'Typing')
    }
    const range = this.target(1)
    const { offset } = range
    if (this.view.mode === 'overwrite' && range.length === 1) {
      void this.send('Typing', 0, offset, (step) => call(editHighDigit, { ...step, offset, digit }))
    } else {
      this.replace(range, Uint8Array.of(digit * 16), offset, 'Typing')
    }
    this.firstDigit.value = { digit, placement: this.view.revealCount }
  }

  private typeBytes(bytes: Uint8Array): void {
    const range = this.target(bytes.length)
    this.replace(range, bytes, range.offset + bytes.length, 'Typing')
  }

  /** What `count` typed bytes replace. Overwriting never shrinks a document, and appends at its end. */
  private target(count: number): ByteRange {
    const { selection, mode, size } = this.view
    const offset = this.view.start
    return { offset, length: mode === 'insert' ? (selection?.length ?? 0) : Math.min(count, size - offset) }
  }

  private replace(range: ByteRange, bytes: Uint8Array, cursor: number, label: string): void {
    void this.send(label, bytes.length - range.length, cursor, (step) =>
      call(editBytes, { ...step, range, bytes }),
    )
  }

  private send(
    label: string,
    growth: number,
    cursor: number,
    edit: (step: { id: number; label: string; run: string }) => Promise<Edited>,
  ): Promise<void> {
    const { view } = this
    const { document } = view
    expectEditable(view)
    const kind = `${label} ${view.mode} ${view.column}`
    const goesOn =
      kind === this.run.kind &&
      view.revealCount === this.run.placement &&
      (this.isMidByte || Date.now() - this.run.time < runPauseMs)
    const run = goesOn ? this.run.id : `${Date.now()} ${view.revealCount}`

    document.pendingEdits++
    document.resize(document.size + growth)
    view.place(cursor)
    this.run = { id: run, kind, placement: view.revealCount, time: Date.now() }
    return edit({ id: document.id, label, run })
      .catch((error: unknown) => {
        showError(error)
        return document.tab
      })
      .then((state) => {
        document.pendingEdits--
        document.follow(state)
      })
  }
}
