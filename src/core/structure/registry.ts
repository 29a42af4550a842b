import { UserError } from '@shared/errors'
import type { ByteRange } from '@shared/range'
import { isTemplate, type Parser } from '@shared/structure'
import type { TemplateParser } from '@shared/templates'
import type { Content } from '../bytes/content'
import type { Format, Operations } from './format'
import { placeAction, placeList, placeProblem } from './placing'

export const formats: Format[] = Object.values(
  import.meta.glob<Format>(['../formats/*.ts', '../formats/*/format.ts'], { eager: true, import: 'default' }),
)

/** Owners of operations that belong to no one format export them from an `operations.ts`. */
const otherOwners = Object.values(
  import.meta.glob<Operations>(['./operations.ts', '../identify/*/operations.ts'], {
    eager: true,
    import: 'default',
  }),
)

export function formatById(id: string): Format {
  const format = formats.find((candidate) => candidate.id === id)
  if (!format)
    throw new UserError(
      `There is no parser named "${id}". Use one of: ${formats.map((f) => f.id).join(', ')}.`,
    )
  return format
}

/** The extension of `fileName`, if it promises one of the formats. */
export const promisingExtension = (fileName: string): string | undefined =>
  formats
    .flatMap(({ extensions = [] }) => extensions)
    .find((one) => fileName.toLowerCase().endsWith(`.${one}`))

type Parsing = Pick<Format, 'fields' | 'check'>

/** A format, applied to a part of the file as if that were all of it. */
function placeFormat(format: Parsing, range: ByteRange): Parsing {
  const partOf = (source: Content): ByteRange => {
    const offset = Math.min(range.offset, source.size)
    return { offset, length: Math.min(range.length, source.size - offset) }
  }
  return {
    async fields(source, control) {
      const part = partOf(source)
      return placeList(await format.fields(source.slice(part), control), part)
    },
    async check(source, control) {
      const part = partOf(source)
      const report = await format.check(source.slice(part), control)
      return {
        ...report,
        problems: report.problems.map((problem) => placeProblem(problem, part)),
        actions: report.actions?.map((action) => placeAction(action, part)),
      }
    },
  }
}

function templateFormat(parser: TemplateParser): Parsing {
  const engine = import('../templates/engine')
  return {
    fields: async (source, control) => (await engine).templateTree(parser, source, control),
    check: async (source, control) => (await engine).templateReport(parser, source, control),
  }
}

export function formatFor(parser: Parser): Parsing {
  if (typeof parser === 'string') return formatById(parser)
  const format = isTemplate(parser) ? templateFormat(parser) : formatById(parser.id)
  return parser.range ? placeFormat(format, parser.range) : format
}

export function findOperation<Table extends 'changes' | 'streams'>(
  table: Table,
  { owner, name }: { owner: string; name: string },
): NonNullable<Operations[Table]>[string] {
  const entries = [...formats, ...otherOwners].find(({ id }) => id === owner)?.[table]
  if (!entries || !Object.hasOwn(entries, name))
    throw new UserError(`There is no operation ${owner}.${name}.`)
  return entries[name] as NonNullable<Operations[Table]>[string]
}
