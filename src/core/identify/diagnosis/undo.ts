import { closeSync } from 'node:fs'
import { UserError } from '@shared/errors'
import { Content } from '../../bytes/content'
import { MemorySink, type Sink } from '../../bytes/sink'
import { FileBacking } from '../../files/file-backing'
import { FileSink } from '../../files/file-sink'
import { describeTemporary, explainTemporaryError, openTemporary } from '../../files/spool'
import type { Control } from '../../jobs/job'
import { undoHtmlEscapes } from './html-escapes'
import { undoLineEnds } from './line-ends'
import type { Mangling, Remarks } from './mangling'
import { undoSwapping } from './swapping'
import { undoTranscoding } from './transcoding'
import { undoChunking, undoWrapping } from './wrapping'

async function undo(
  mangling: Mangling,
  source: Content,
  sink: Sink,
  control: Control,
): Promise<Remarks | void> {
  switch (mangling.kind) {
    case 'form':
      return (await import('./text-forms')).undoForm(source, sink, control, mangling)
    case 'html':
      return undoHtmlEscapes(source, sink, control, mangling)
    case 'transcoded':
      return undoTranscoding(source, sink, control, mangling)
    case 'line-ends':
      return undoLineEnds(source, sink, control, mangling)
    case 'swapped':
      return undoSwapping(source, sink, control, mangling)
    case 'wrapped':
      return undoWrapping(source, sink, control, mangling)
    case 'chunked':
      return undoChunking(source, sink, control, mangling)
    case 'gzipped':
      return (await import('../../formats/gzip/format')).default.streams?.inflate(
        source,
        undefined,
        sink,
        control,
      )
  }
}

/** The most that is undone in memory, or searched. */
export const inMemoryLimit = 16 * 2 ** 20

class Enough extends Error {}

export interface Trial extends Remarks {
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
  let remarks: Remarks | void = undefined
  try {
    remarks = await undo(mangling, source, { write }, control)
  } catch (error) {
    if (error instanceof UserError) fault = error.message
    else if (!(error instanceof Enough)) throw error
  }
  return { content: Content.fromBytes(kept.bytes()), complete: complete && !fault, fault, ...remarks }
}

/**
 * Holds whole results, small ones in memory and others in temporary files. Unlike `spool`, which leaves closing to
 * the garbage collector, this frees the disk at once.
 */
export class Stages {
  private readonly fds: number[] = []

  constructor(private readonly control: Control) {}

  /** Undoes a chain, the outermost first, and stops at a fault. */
  async undo(chain: Mangling[], source: Content): Promise<Trial> {
    let result: Trial = { content: source, complete: true }
    for (const mangling of chain) {
      const next = await this.undoOne(mangling, result.content)
      result = { ...next, doubt: result.doubt ?? next.doubt, detail: result.detail ?? next.detail }
      if (result.fault) break
    }
    return result
  }

  close(): void {
    for (const fd of this.fds.splice(0)) closeSync(fd)
  }

  private async undoOne(mangling: Mangling, source: Content): Promise<Trial> {
    const { control } = this
    if (mangling.kind === 'wrapped' && mangling.before + mangling.after <= source.size) {
      const length = source.size - mangling.before - mangling.after
      return { content: source.slice({ offset: mangling.before, length }), complete: true }
    }
    const limit = source.size <= inMemoryLimit ? inMemoryLimit : 0
    const trial = await tryUndo(mangling, source, control, { limit })
    if (trial.complete || trial.fault) return trial
    try {
      const fd = await openTemporary()
      this.fds.push(fd)
      const sink = new FileSink(fd)
      const remarks = await undo(mangling, source, sink, control)
      sink.flush()
      return { content: Content.of(new FileBacking(await describeTemporary(fd))), complete: true, ...remarks }
    } catch (error) {
      if (error instanceof UserError) return { ...trial, fault: error.message }
      throw explainTemporaryError(error)
    }
  }
}

export async function withStages<Result>(
  control: Control,
  work: (stages: Stages) => Promise<Result>,
): Promise<Result> {
  const stages = new Stages(control)
  try {
    return await work(stages)
  } finally {
    stages.close()
  }
}
