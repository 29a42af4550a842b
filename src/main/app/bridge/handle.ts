import type { Supervision } from '@core/jobs/job'
import type { Call } from '@shared/bridge/contract'
import type { AppWindow } from '../windows/app-window'
import type { Tab } from '../workspace/tab'

/** What a handler knows of its call. It also serves as the Supervision of the jobs that the handler starts. */
export interface CallContext<Item = never> extends Required<Supervision> {
  window: AppWindow
  /** A tab of the calling window. Any other id is refused. */
  tab(id: number): Tab
  /** Streams an item to the caller, and resolves once the caller has dealt with it. */
  emit(item: Item): Promise<void>
}

export type Handler<Args, Result, Item> = (args: Args, context: CallContext<Item>) => Result | Promise<Result>

interface Registration {
  call: Call<unknown, unknown, unknown>
  handler: Handler<unknown, unknown, unknown>
}

export const registrations = new Map<string, Registration>()

export function handle<Args, Result, Item>(
  call: Call<Args, Result, Item>,
  handler: Handler<Args, NoInfer<Result>, Item>,
): void {
  if (registrations.has(call.name)) throw new Error(`The call ${call.name} has two handlers.`)
  registrations.set(call.name, { call, handler } as Registration)
}
