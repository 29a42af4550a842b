import * as v from 'valibot'
import { UserError } from '@shared/errors'
import type { Json } from '@shared/structure'
import { chunksSync, readBytesSync } from '../../bytes/byte-source'
import type { Content } from '../../bytes/content'
import type { Patch } from '../../bytes/patches'
import type { Control } from '../../jobs/job'
import type { Mangling } from './mangling'
import { Stages } from './undo'

const label = v.string()
const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0))
const chainSchema: v.GenericSchema<Mangling[]> = v.pipe(
  v.array(
    v.variant('kind', [
      v.object({ kind: v.literal('form'), form: v.string(), label }),
      v.object({ kind: v.literal('html'), label }),
      v.object({
        kind: v.literal('transcoded'),
        encoding: v.picklist(['utf-8', 'utf-16le', 'utf-16be']),
        label,
      }),
      v.object({
        kind: v.literal('line-ends'),
        added: v.picklist([0, 1, 2, 3]),
        returns: v.array(count),
        label,
      }),
      v.object({
        kind: v.literal('swapped'),
        width: v.picklist([2, 4, 8]),
        unit: v.picklist([1, 2]),
        withRest: v.boolean(),
        label,
      }),
      v.object({ kind: v.literal('wrapped'), before: count, after: count, label }),
      v.object({ kind: v.literal('chunked'), before: count, label }),
      v.object({ kind: v.literal('gzipped'), label }),
    ]),
  ),
  v.maxLength(8),
)

const nothing = Buffer.alloc(0)

function sharedStart(source: Content, original: Content, control: Control): number {
  const length = Math.min(source.size, original.size)
  for (const { bytes, offset } of chunksSync(original, { offset: 0, length })) {
    control.checkCancelled()
    const old = readBytesSync(source, offset, bytes.length)
    if (Buffer.compare(old, bytes) !== 0) return offset + bytes.findIndex((byte, at) => byte !== old[at])
  }
  return length
}

/** It starts at the first byte that differs, which is what a preview of it shows. */
function* replacement(
  source: Content,
  original: Content,
  stages: Stages,
  control: Control,
): Generator<Patch> {
  try {
    const { size } = source
    const kept = sharedStart(source, original, control)
    yield { offset: kept, length: size - kept, bytes: nothing }
    for (const { bytes, offset } of chunksSync(original, { offset: kept, length: original.size - kept })) {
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
  const stages = new Stages(control)
  try {
    const { content, fault } = await stages.undo(parsed.output, source)
    if (fault) throw new UserError(`The original cannot be restored: ${fault}`)
    return replacement(source, content, stages, control)
  } catch (error) {
    stages.close()
    throw error
  }
}
