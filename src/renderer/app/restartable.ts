import { shallowReactive } from 'vue'
import { errorMessage, isCancelled } from '@shared/errors'

export type RunStatus = 'idle' | 'running' | 'done' | 'stopped' | 'failed'

/** Long work of which one run counts at a time: a new run cancels the one before it. */
export class Restartable {
  readonly state = shallowReactive({ status: 'idle' as RunStatus, error: '', runCount: 0 })
  private controller: AbortController | null = null

  /** Never rejects: the outcome goes into `state`. */
  async run(work: (signal: AbortSignal) => Promise<unknown>): Promise<void> {
    this.stop()
    const controller = (this.controller = new AbortController())
    Object.assign(this.state, { status: 'running', error: '', runCount: this.state.runCount + 1 })
    const outcome = await work(controller.signal).then(
      () => ({ status: 'done' }),
      (error: unknown) =>
        isCancelled(error) ? { status: 'stopped' } : { status: 'failed', error: errorMessage(error) },
    )
    if (this.controller === controller) Object.assign(this.state, outcome)
  }

  stop(): void {
    this.controller?.abort()
  }

  reset(): void {
    this.stop()
    this.controller = null
    Object.assign(this.state, { status: 'idle', error: '' })
  }
}
