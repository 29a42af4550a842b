import * as v from 'valibot'
import { UserError } from '@shared/errors'
import { exportOptionsSchema } from '@shared/forms'
import type { Parser } from '@shared/structure'
import type { Content } from '../bytes/content'
import type { Sink } from '../bytes/sink'
import type { Control } from '../jobs/job'
import { identifyHere, type Codec, type EncodeOptions } from './codec'
import type { ExportRequest } from './export'
import { codecById, codecs } from './registry'

/** Writes of 1 MiB were measured to cost Linux up to three times the time of these. */
const defaultBlockSize = 256 * 1024

const parserOf = async (source: Content, forced: Parser | undefined): Promise<Parser | null> =>
  forced ?? (await identifyHere(source)).parser

/** The general forms, and those of the format that the bytes are in. */
export async function codecsFor(source: Content, forcedParser?: Parser): Promise<Codec[]> {
  const parser = await parserOf(source, forcedParser)
  return codecs.filter((codec) => !codec.parser || codec.parser === parser)
}

export interface Encoding {
  /** Null unless it is known without encoding. */
  size(): Promise<number | null>
  run(sink: Sink, control: Control): Promise<void>
  notes: string[]
}

/** Checks a request, and settles its options. For jobs only. */
export async function prepareEncoding(
  request: ExportRequest,
  blockSize = defaultBlockSize,
): Promise<Encoding> {
  const { source, form, parser } = request
  const codec = codecById(form)
  if (codec.parser && (await parserOf(source, parser)) !== codec.parser)
    throw new UserError(`The form ${form} needs ${codec.parser.toUpperCase()} input.`)
  const given = Object.entries(request.options ?? {}).filter(([, value]) => value !== undefined)
  const foreign = given.find(([name]) => !(name in (codec.options ?? {})))
  if (foreign) throw new UserError(`The form ${form} has no option "${foreign[0]}".`)
  const checked = v.safeParse(exportOptionsSchema, Object.fromEntries(given))
  if (!checked.success) throw new UserError(checked.issues[0].message)
  const notes: string[] = []
  const note = (text: string): void => void notes.push(text)
  const options = { ...codec.options, ...checked.output, blockSize, parser, note } as EncodeOptions
  return {
    notes,
    size: async () => (await codec.size?.(source, options)) ?? null,
    run: async (sink, control) => codec.encode(source, sink, control, options),
  }
}
