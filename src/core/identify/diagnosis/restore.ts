import { closeSync } from 'node:fs'
import * as v from 'valibot'
import { UserError } from '@shared/errors'
import type { Json } from '@shared/structure'
import { chunksSync } from '../../bytes/byte-source'
import { Content } from '../../bytes/content'
import type { Patch } from '../../bytes/patches'
import { FileBacking } from '../../files/file-backing'
import { FileSink } from '../../files/file-sink'
import { describeTemporary, explainTemporaryError, openTemporary } from '../../files/spool'
import type { Control } from '../../jobs/job'
import type { Mangling } from './mangling'
import { undo } from './undo'

const label = v.string()
const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0))
const chainSchema: v.GenericSchema<Mangling[]> = v.pipe(
  v.array(
    v.variant('kind', [
      v.object({ kind: v.literal('form'), form: v.string(), label }),
      v.object({
        kind: v.literal('transcoded'),
        encoding: v.picklist(['utf-8', 'utf-16le', 'utf-16be']),
        label,
      }),
      v.object({ kind: v.literal('crlf'), label }),
      v.object({ kind: v.literal('crlf-png'), label }),
      v.object({ kind: v.literal('wrapped'), before: count, after: count, label }),
      v.object({ kind: v.literal('chunked'), before: count, label }),
    ]),
  ),
  v.maxLength(8),
)

const nothing = Buffer.alloc(0)

/** Unlike `spool`, which leaves closing to the garbage collector, this frees the disk as soon as the fix is made. */
class Stages {
  private readonly fds: number[] = []

  async add(mangling: Mangling, source: Content, control: Control): Promise<Content> {
    const fd = await openTemporary()
    this.fds.push(fd)
    const sink = new FileSink(fd)
    await undo(mangling, source, sink, control)
    sink.flush()
    return Content.of(new FileBacking(await describeTemporary(fd)))
  }

  close(): void {
    for (const fd of this.fds.splice(0)) closeSync(fd)
  }
}

function* replacement(size: number, original: Content, stages: Stages, control: Control): Generator<Patch> {
  try {
    yield { offset: 0, length: size, bytes: nothing }
    for (const { bytes, offset } of chunksSync(original)) {
      control.progress(offset, original.size)
      yield { offset: size, length: 0, bytes }
    }
  } finally {
    stages.close()
  }
}

/** The patches that undo a chain of manglings, the outermost first. */
export async function restore(
  source: Content,
  args: Json | undefined,
  control: Control,
): Promise<Iterable<Patch>> {
  const parsed = v.safeParse(chainSchema, args)
  if (!parsed.success) throw new UserError('That is not a mangling that can be undone.')
  const [first, ...rest] = parsed.output
  if (first?.kind === 'wrapped' && rest.length === 0 && first.before + first.after <= source.size) {
    const ends = [
      { offset: 0, length: first.before },
      { offset: source.size - first.after, length: first.after },
    ]
    return ends.filter(({ length }) => length > 0).map((range) => ({ ...range, bytes: nothing }))
  }
  const stages = new Stages()
  try {
    let original = source
    for (const mangling of parsed.output) original = await stages.add(mangling, original, control)
    return replacement(source.size, original, stages, control)
  } catch (error) {
    stages.close()
    if (error instanceof UserError) throw new UserError(`The original cannot be restored: ${error.message}`)
    throw explainTemporaryError(error)
  }
}
