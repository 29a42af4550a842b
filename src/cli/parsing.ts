import { existsSync, statSync } from 'node:fs'
import type { Command } from 'commander'
import type { Content } from '@core/bytes/content'
import { identify } from '@core/inspection/inspect'
import type { Supervision } from '@core/jobs/job'
import { matchTemplates, templateParser } from '@core/templates/library'
import { plural } from '@shared/display'
import { UserError } from '@shared/errors'
import { parseByteCount, sliceRange } from '@shared/range'
import type { Parser } from '@shared/structure'
import type { TemplateParser } from '@shared/templates'

export interface ParserOptions {
  parser?: string
  template?: string
  templatePath?: string[]
  at?: string
}

function addFolder(folder: string, folders: string[] = []): string[] {
  if (!existsSync(folder) || !statSync(folder).isDirectory())
    throw new UserError(`--template-path ${folder} is not a folder.`)
  return [...folders, folder]
}

export const withTemplatePath = (command: Command): Command =>
  command.option('--template-path <DIR>', 'add a folder to the library of templates (repeatable)', addFolder)

export const withParserOptions = (command: Command): Command =>
  withTemplatePath(
    command
      .option('--parser <ID>', 'parse as this format, whatever the content looks like')
      .option('--template <T>', "parse with a .ksy file, or with the library's template of this id"),
  ).option('--at <OFFSET>', 'start parsing here')

/** What `--parser` or `--template` names. An id has no dot or slash, which tells it from a file. */
export async function namedParser(
  { parser, template, templatePath }: ParserOptions,
  supervision?: Supervision,
): Promise<string | TemplateParser | undefined> {
  if (template === undefined) return parser
  if (parser !== undefined) throw new UserError('Give --parser or --template, not both.')
  return templateParser(
    /^\w+$/.test(template) ? { id: template } : { file: template },
    templatePath,
    supervision,
  )
}

export function placedParser(
  parser: string | TemplateParser | undefined,
  { at }: ParserOptions,
  size: number,
): Parser | undefined {
  if (at === undefined) return parser
  if (!parser) throw new UserError('--at needs --parser or --template, to say what lies there.')
  const offset = parseByteCount(at)
  if (Math.abs(offset) > size)
    throw new UserError(`--at ${at} lies outside the file of ${plural(size, 'byte')}.`)
  return { ...(typeof parser === 'string' ? { id: parser } : parser), range: sliceRange(size, offset) }
}

export async function templateBySignature(
  subject: { source: Content; fileName?: string },
  { templatePath }: ParserOptions,
  supervision: Supervision,
): Promise<TemplateParser | undefined> {
  const [best] = (await matchTemplates(subject, templatePath, supervision)).bySignature
  return best && templateParser({ id: best.id }, templatePath, supervision)
}

/** The parser that the options name, or else the one that fits. */
export async function parserFor(
  subject: { source: Content; fileName: string },
  options: ParserOptions,
  supervision: Supervision,
): Promise<Parser> {
  const parser =
    placedParser(await namedParser(options, supervision), options, subject.source.size) ??
    (await identify(subject, supervision)).parser ??
    (await templateBySignature(subject, options, supervision))
  if (!parser)
    throw new UserError(
      `No parser or template fits ${subject.fileName}. Name one with --template or --parser.`,
    )
  return parser
}
