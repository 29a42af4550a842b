import {
  parserId,
  type Identification,
  type Identity,
  type Inspection,
  type Parser,
  type Problem,
} from '@shared/structure'
import type { Content } from '../bytes/content'
import { jobType, type Supervision } from '../jobs/job'
import { runJob } from '../jobs/run-job'

/** Bytes to be understood. `parser` forces a format. `fileName` only serves to notice a misleading extension. */
export interface Subject {
  source: Content
  parser?: Parser
  fileName?: string
}

export const identifyJob = jobType<{ source: Content }, Identity>('inspect.identify')
export const inspectJob = jobType<Subject & { identity?: Identity }, Inspection>('inspect.fully')
/** Gives null if naming the bytes may take libmagic. */
export const inspectCheaplyJob = jobType<Subject, Inspection | null>('inspect.cheaply')

/** Always on the same worker, so that libmagic is loaded once however many jobs run. */
const identifyContent = (source: Content, supervision?: Supervision): Promise<Identity> =>
  runJob(identifyJob, { source }, { ...supervision, affinity: 'identify' })

async function forSubject(
  identity: Identity,
  { source, parser, fileName }: Subject,
): Promise<Identification> {
  const { extensionMismatch } = await import('../identify/sniffing/extension')
  const mismatch = source.size > 0 ? extensionMismatch(fileName, identity) : undefined
  return { ...identity, parser: parser ? parserId(parser) : identity.parser, ...(mismatch && { mismatch }) }
}

export const identify = async (subject: Subject, supervision?: Supervision): Promise<Identification> =>
  forSubject(await identifyContent(subject.source, supervision), subject)

export async function inspect(subject: Subject, supervision?: Supervision): Promise<Inspection> {
  const inspection =
    (await runJob(inspectCheaplyJob, subject, supervision)) ??
    (await runJob(
      inspectJob,
      { ...subject, identity: await identifyContent(subject.source, supervision) },
      supervision,
    ))
  const identification = await forSubject(inspection.identity, subject)
  // The extension of a mangled file is right about what it should be.
  const isRestorable = inspection.problems[0]?.fix?.change.owner === 'diagnosis'
  const mismatch = isRestorable ? undefined : identification.mismatch
  const naming: Problem[] = mismatch ? [{ severity: 'warning', message: mismatch, offset: 0, length: 0 }] : []
  return { ...inspection, identity: identification, problems: [...inspection.problems, ...naming] }
}
