import type { ByteRange, Change } from '../range'
import { defineCall, defineEvent, idSchema, rangeSchema } from './contract'

/** Where a slice was cut from. */
export interface Origin {
  parentId: number
  parentName: string
  range: ByteRange
  /** The slice's offset in the outermost document, through any slices of slices. */
  absoluteOffset: number
}

export interface TabInfo {
  id: number
  name: string
  /** For display only. */
  path: string | null
  size: number
  /** Grows whenever the bytes, or the way they are parsed, may have changed. */
  version: number
  dirty: boolean
  readOnly: boolean
  undoLabel: string | null
  redoLabel: string | null
  origin: Origin | null
  forcedParser: string | null
  /** The encoding that came with the bytes, such as a download's charset. */
  charset: string | null
}

export interface WorkspaceState {
  tabs: TabInfo[]
  activeId: number | null
}

export interface Message {
  severity: 'error' | 'warning' | 'info'
  text: string
}

export const workspaceChanged = defineEvent<WorkspaceState>('workspace.changed')
/** Follows the `workspaceChanged` of the same edit. `last` is the final one of its changes. */
export const documentChanged = defineEvent<{ id: number; cause: string; last: Change | null }>(
  'document.changed',
)
export const messageShown = defineEvent<Message>('workspace.message')

/** The first call of a page. Messages that came before it are held until then. */
export const getWorkspace = defineCall<WorkspaceState>()('workspace.get', {})
export const activateTab = defineCall()('workspace.activate', { id: idSchema })
export const newDocument = defineCall()('workspace.new', {})
export const openSlice = defineCall()('workspace.slice', { id: idSchema, range: rangeSchema })
