import type { ChangePreview, Operation } from '@shared/structure'
import type { Content, Splice } from '../../bytes/content'
import { spooledSplices, spoolPatches, type Patch, type SpooledEdit } from '../../bytes/patches'
import { FileSink } from '../../files/file-sink'
import { spool } from '../../files/spool'
import { jobType, type Supervision } from '../../jobs/job'
import { runJob } from '../../jobs/run-job'

interface OperationParams {
  source: Content
  operation: Operation
  fd: number
}

export const changeJob = jobType<OperationParams, SpooledEdit>('changes.change')
export const previewJob = jobType<Omit<OperationParams, 'fd'>, ChangePreview>('changes.preview')
export const streamJob = jobType<OperationParams, void>('changes.stream')

/** A job's half of an edit of any size: its result, with the new bytes written to `fd`. */
export function writePatches(source: Content, patches: Iterable<Patch>, fd: number): SpooledEdit {
  const sink = new FileSink(fd)
  const spooled = spoolPatches(source.size, patches, sink)
  sink.flush()
  return spooled
}

/** The starter's half: runs a job that ends in `writePatches`, and gives the edit. */
export async function spoolEdit(
  source: Content,
  run: (fd: number) => Promise<SpooledEdit>,
): Promise<Splice[]> {
  const { content, result } = await spool(run)
  return spooledSplices(source, result, content)
}

export const planChange = (
  source: Content,
  operation: Operation,
  supervision?: Supervision,
): Promise<Splice[]> => spoolEdit(source, (fd) => runJob(changeJob, { source, operation, fd }, supervision))

/** Says what a change would do, without keeping its bytes. */
export const previewChange = (
  source: Content,
  operation: Operation,
  supervision?: Supervision,
): Promise<ChangePreview> => runJob(previewJob, { source, operation }, supervision)

export const openStream = async (
  source: Content,
  operation: Operation,
  supervision?: Supervision,
): Promise<Content> =>
  (await spool((fd) => runJob(streamJob, { source, operation, fd }, supervision))).content
