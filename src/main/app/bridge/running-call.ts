import type { AppWindow } from '../windows/app-window'
import type { CallContext } from './handle'

/** A bridge call that has not been answered yet. */
export class RunningCall {
  readonly context: CallContext<unknown>
  private readonly controller = new AbortController()
  private readonly unacknowledged: (() => void)[] = []

  constructor(window: AppWindow, callId: number) {
    const { signal } = this.controller
    this.context = {
      window,
      signal,
      tab: (id) => window.workspace.tab(id),
      onProgress: (done, total) => window.push({ kind: 'progress', callId, done, total }),
      emit: async (item) => {
        if (signal.aborted) return
        window.push({ kind: 'item', callId, item })
        await new Promise<void>((resolve) => this.unacknowledged.push(resolve))
      },
    }
  }

  acknowledge(): void {
    this.unacknowledged.shift()?.()
  }

  cancel(): void {
    this.controller.abort()
    for (const release of this.unacknowledged.splice(0)) release()
  }
}
