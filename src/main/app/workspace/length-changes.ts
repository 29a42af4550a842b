import { plural } from '@shared/display'
import type { AppWindow } from '../windows/app-window'
import { ask } from '../windows/dialogs'
import type { Tab } from './tab'

export interface LengthChange<Other extends string> {
  /** What would make it, as the subject of a sentence. */
  action: string
  growth: number
  /** Ways to do it that keep the length. */
  others?: Other[]
}

const allow = 'Change Length'
const allowed = new WeakSet<Tab>()

/**
 * Overwrite mode asks before an edit moves bytes or changes the length, until the user has agreed once for the
 * document. Gives the other way that was chosen, or null to go on. A refusal throws CancelledError.
 */
export async function confirmLengthChange<const Other extends string = never>(
  window: AppWindow,
  tab: Tab,
  { action, growth, others = [] }: LengthChange<Other>,
): Promise<Other | null> {
  if (allowed.has(tab)) return null
  const effect =
    growth === 0
      ? 'move bytes to other offsets'
      : `make it ${plural(Math.abs(growth), 'byte')} ${growth > 0 ? 'longer' : 'shorter'}`
  const choice = await ask<Other | typeof allow>(window, {
    message: `Change the length of ${tab.name}?`,
    detail: `You are in overwrite mode, but ${action} would ${effect}. Programs and many other files break when their bytes move. If you agree, you are not asked again for this document.`,
    choices: [...others, allow],
  })
  if (choice !== allow) return choice
  allowed.add(tab)
  return null
}
