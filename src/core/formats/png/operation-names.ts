import type { Action, Fix, Json, Operation } from '@shared/structure'
import type { changes } from './repair/changes'
import type { streams } from './streams'

const operation = (name: string, args?: Json): Operation => ({
  owner: 'png',
  name,
  ...(args !== undefined && { args }),
})

export const change: (name: keyof typeof changes, args?: Json) => Operation = operation

export const openAction = (
  label: string,
  tabName: string,
  name: keyof typeof streams,
  args?: Json,
): Action => ({
  kind: 'open',
  label,
  tabName,
  stream: operation(name, args),
})

/** Removes the chunk or stray bytes that start at `offset`. */
export const removal = (label: string, offset: number): Fix => ({
  label,
  change: change('remove', offset),
  dropsBytes: true,
})
