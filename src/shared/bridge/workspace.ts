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

/** What has become of a file. `overwritten` is a change by Bytescope itself, such as an export onto it. */
export type FileChange = 'none' | 'grown' | 'changed' | 'overwritten' | 'deleted'

/** How a tab stands to its file. */
export interface DiskStatus {
  kind: 'regular' | 'device' | 'generated'
  writable: boolean
  change: FileChange
  /** Whether the bytes that the tab took from the file can still be read. */
  intact: boolean
  /** Whether the tab's edits could be laid over what the file holds now. */
  canReapply: boolean
  /** Whether the tab takes in what the file gains. */
  following: boolean
}

/** Edits now lie over other bytes than those they were made on. */
export interface LaidOver {
  /** The files that changed. */
  names: string[]
  /** How many bytes that the document took from them are gone, and left out. */
  lost: number
}

export interface TabInfo {
  id: number
  name: string
  /** For display only. */
  path: string | null
  size: number
  /** The size when it was opened or last saved. */
  savedSize: number
  /** Grows whenever the bytes, or the way they are parsed, may have changed. */
  version: number
  dirty: boolean
  readOnly: boolean
  undoLabel: string | null
  redoLabel: string | null
  origin: Origin | null
  forcedParser: string | null
  /** Changes with the text and the place of the tab's template. */
  templateKey: string | null
  /** The encoding that came with the bytes, such as a download's charset. */
  charset: string | null
  disk: DiskStatus | null
  /** Its unsaved edits came back after a crash. */
  recovered: boolean
  laidOver: LaidOver | null
  /** From 0 to 1, while it is being saved. */
  saveProgress: number | null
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
