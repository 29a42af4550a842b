import { UserError } from '@shared/errors'
import type { Report } from '@shared/structure'
import { faultText, type TemplateFault, type TemplateParser } from '@shared/templates'
import type { Content } from '../bytes/content'
import { SourceReader } from '../bytes/source-reader'
import type { Control } from '../jobs/job'
import { Lru } from '../jobs/lru'
import type { FieldList } from '../structure/field-list'
import { checkStruct } from './check'
import { Program } from './compiler/program'
import { documentOf, Faults } from './language/document'
import { readSpec } from './language/schema'
import { withRole } from './language/spec'
import { loadEncodings } from './runtime/encodings'
import { Run, Stream, Struct } from './runtime/model'
import { fieldsOf } from './tree'

const faultLimit = 50
/** Enough for a library of some size, all of which is tried on each unknown file. */
const programs = new Lru<string, Program>(256)

/** The compiled template, or its faults. */
export function compileTemplate({ hash, text, imports }: TemplateParser): Program | TemplateFault[] {
  const known = programs.get(hash)
  if (known) return known
  const faults = new Faults()
  const specs = [{ text, file: undefined }, ...imports].flatMap((origin) => {
    const document = faults.attempt({ origin, at: 0 }, () => documentOf(origin.text, origin.file))
    return (document && readSpec(document, faults)) ?? []
  })
  const program = faults.found.size === 0 ? new Program(specs, faults) : undefined
  if (program && faults.found.size === 0) return programs.set(hash, program)
  const plain = [...faults.found].slice(0, faultLimit).map((fault) => fault.toPlain())
  return [...new Map(plain.map((fault) => [faultText(fault), fault])).values()].sort(
    (a, b) => (a.file ?? '').localeCompare(b.file ?? '') || a.line - b.line || a.column - b.column,
  )
}

/** The template, applied to `source`. Nothing has been read yet. */
export async function applyTemplate(
  parser: TemplateParser,
  source: Content,
  control: Control,
): Promise<{ root: Struct; program: Program }> {
  const program = compileTemplate(parser)
  if (Array.isArray(program)) throw new UserError(faultText(program[0], parser.file))
  if (withRole(program.root.spec, 'param').length > 0)
    throw new UserError(`The template ${parser.id} takes parameters, so only another template can use it.`)
  await loadEncodings(program.encodings.keys())
  const file = { reader: new SourceReader(source), origin: undefined, inflated: 0 }
  const stream = new Stream(file, 0, source.size, source.size)
  const root = new Struct(new Run(file, control), program.root, stream, 0, null, null, [])
  stream.owner = root.root = root
  return { root, program }
}

export const templateTree = async (...args: Parameters<typeof applyTemplate>): Promise<FieldList> =>
  fieldsOf((await applyTemplate(...args)).root)

export const templateReport = async (...args: Parameters<typeof applyTemplate>): Promise<Report> =>
  checkStruct((await applyTemplate(...args)).root)
