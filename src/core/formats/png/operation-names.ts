import type { Action, Fix, Json, Operation } from '@shared/structure'

export const changeNames = [
  'signature',
  'crcs',
  'refit',
  'end',
  'size',
  'zlibHeader',
  'adler',
  'frameCount',
  'renumber',
  'reorder',
  'move',
  'remove',
  'strip',
  'addText',
] as const
export const streamNames = ['bytes', 'inflated', 'imageData', 'picture'] as const

export type ChangeName = (typeof changeNames)[number]
export type StreamName = (typeof streamNames)[number]

const operation = (name: string, args?: Json): Operation => ({
  owner: 'png',
  name,
  ...(args !== undefined && { args }),
})

export const change: (name: ChangeName, args?: Json) => Operation = operation

export const openAction = (label: string, tabName: string, name: StreamName, args?: Json): Action => ({
  kind: 'open',
  label,
  tabName,
  stream: operation(name, args),
})

/** Removes the chunk or stray bytes that start at `offset`. */
export const removal = (label: string, offset: number): Fix => ({
  label,
  kind: 'salvage',
  note: 'What it holds is lost.',
  change: change('remove', offset),
  dropsBytes: true,
})
