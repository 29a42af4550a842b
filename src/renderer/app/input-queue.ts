import { showError } from './messages'

let held: Promise<unknown> | null = null

/** Runs a key's effect at once, or in its turn if an earlier key still waits for the main process. */
export function inTurn(effect: () => unknown): void {
  if (held) void held.then(() => inTurn(effect)).catch(showError)
  else effect()
}

/** Holds back later keys until `work` is done, because they depend on its outcome. */
export function holdInput(work: Promise<unknown>): void {
  held = work.catch(showError).finally(() => (held = null))
}
