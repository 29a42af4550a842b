import type { Identity, Inspection } from '@shared/structure'
import type { Content } from '../../bytes/content'
import { jobType, type Supervision } from '../../jobs/job'
import { runJob } from '../../jobs/run-job'

/** Bytes to be understood. `parser` forces a format. `fileName` only serves to notice a misleading extension. */
export interface Subject {
  source: Content
  parser?: string
  fileName?: string
}

export const identifyJob = jobType<Subject, Identity>('identify')
export const inspectJob = jobType<Subject, Inspection>('inspect')

export const identify = (subject: Subject, supervision?: Supervision): Promise<Identity> =>
  runJob(identifyJob, subject, supervision)

export const inspect = (subject: Subject, supervision?: Supervision): Promise<Inspection> =>
  runJob(inspectJob, subject, supervision)
