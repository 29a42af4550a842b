import { EventEmitter } from 'node:events'
import type { FileGuard } from './file-guard'

/** What reads and writes have to say besides their result, whoever started them. */
export const fileEvents = new EventEmitter<{
  /** For the user: a write could not keep something of a file, or first settled an interrupted save. */
  notice: [text: string]
  opened: [file: { name: string; size: number; guard: FileGuard }]
}>()
