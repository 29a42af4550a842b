import { UserError } from '@shared/errors'
import { Content } from '../../bytes/content'
import { MemorySink, type Sink } from '../../bytes/sink'
import type { Control } from '../../jobs/job'
import { undoLineEnds, undoPngLineEnds } from './line-ends'
import type { Mangling } from './mangling'
import { undoTranscoding } from './transcoding'
import { undoChunking, undoWrapping } from './wrapping'

export async function undo(mangling: Mangling, source: Content, sink: Sink, control: Control): Promise<void> {
  switch (mangling.kind) {
    case 'form':
      return (await import('./text-forms')).undoForm(source, sink, control, mangling)
    case 'transcoded':
      return undoTranscoding(source, sink, control, mangling)
    case 'crlf':
      return undoLineEnds(source, sink, control, mangling)
    case 'crlf-png':
      return undoPngLineEnds(source, sink, control, mangling)
    case 'wrapped':
      return undoWrapping(source, sink, control, mangling)
    case 'chunked':
      return undoChunking(source, sink, control, mangling)
  }
}

class Enough extends Error {}

export interface Trial {
  /** The start of what undoing gives. */
  content: Content
  /** Whether that is all of it. */
  complete: boolean
  /** What stopped the undoing, if it failed. */
  fault?: string
}

/** Undoes until it has about `limit` bytes. With `toEnd` it goes on, only to see that it can. */
export async function tryUndo(
  mangling: Mangling,
  source: Content,
  control: Control,
  { limit, toEnd = false }: { limit: number; toEnd?: boolean },
): Promise<Trial> {
  const kept = new MemorySink()
  let size = 0
  let complete = true
  function write(bytes: Uint8Array): void {
    if (size < limit) kept.write(bytes)
    else complete = false
    size += bytes.length
    if (!complete && !toEnd) throw new Enough()
  }
  let fault: string | undefined
  try {
    await undo(mangling, source, { write }, control)
  } catch (error) {
    if (error instanceof UserError) fault = error.message
    else if (!(error instanceof Enough)) throw error
  }
  return { content: Content.fromBytes(kept.bytes()), complete: complete && !fault, fault }
}
