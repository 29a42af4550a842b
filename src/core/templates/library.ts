import { UserError } from '@shared/errors'
import {
  faultText,
  type TemplateEntry,
  type TemplateFault,
  type TemplateMatches,
  type TemplateOrigin,
  type TemplateParser,
} from '@shared/templates'
import type { Naming, RecordSuggestion } from '@shared/bridge/templates'
import type { ByteRange } from '@shared/range'
import type { Content } from '../bytes/content'
import { jobType, type Supervision } from '../jobs/job'
import { runJob } from '../jobs/run-job'

// The library is the shipped templates, plus `folders` and all below them. Of two with one id, the first found in
// `folders` wins. Imports that start with "/" are looked for in the same places. All the work is done in jobs.

type Folders = readonly string[]

/** There is a parser if, and only if, there are no faults. */
export interface LoadedTemplate {
  parser: TemplateParser | null
  faults: TemplateFault[]
  /** Its own text, also when that is faulty. */
  text: string
  /** The paths of the files that were read, for whoever watches them. */
  files: string[]
}

export const listJob = jobType<{ folders: Folders }, TemplateEntry[]>('templates.list')
export const loadJob = jobType<{ origin: TemplateOrigin; folders: Folders }, LoadedTemplate>('templates.load')
export const matchJob = jobType<{ source: Content; fileName?: string; folders: Folders }, TemplateMatches>(
  'templates.match',
)

/** These write a template from what the user points at. `source` is the part that it applies to. */
export const blankJob = jobType<{ fileName: string }, string>('authoring.blank')
export const nameJob = jobType<{ text: string; naming: Naming }, string>('authoring.name')
export const repeatJob = jobType<{ text: string; record: ByteRange; end: number }, string>('authoring.repeat')
export const suggestJob = jobType<{ source: Content; text: string; start: number | null }, RecordSuggestion>(
  'authoring.suggest',
)

/** In the order of their ids. */
export const listTemplates = (folders: Folders = [], supervision?: Supervision): Promise<TemplateEntry[]> =>
  runJob(listJob, { folders }, supervision)

/** Throws only if the template itself cannot be found or read. */
export const loadTemplate = (
  origin: TemplateOrigin,
  folders: Folders = [],
  supervision?: Supervision,
): Promise<LoadedTemplate> => runJob(loadJob, { origin, folders }, supervision)

export const checkTemplate = async (...args: Parameters<typeof loadTemplate>): Promise<TemplateFault[]> =>
  (await loadTemplate(...args)).faults

/** Throws a UserError with the place and cause of the first fault. Add a `range` to apply it to a part. */
export async function templateParser(...args: Parameters<typeof loadTemplate>): Promise<TemplateParser> {
  const { parser, faults } = await loadTemplate(...args)
  if (parser) return parser
  const [origin] = args
  throw new UserError(
    faultText(faults[0], 'file' in origin ? origin.file : 'id' in origin ? origin.id : undefined),
  )
}

export const matchTemplates = (
  subject: { source: Content; fileName?: string },
  folders: Folders = [],
  supervision?: Supervision,
): Promise<TemplateMatches> =>
  runJob(matchJob, { source: subject.source, fileName: subject.fileName, folders }, supervision)
