import { basename } from 'node:path'
import { writeAtomically } from '@core/files/write-atomically'
import { Lru } from '@core/jobs/lru'
import type { JobType } from '@core/jobs/job'
import { runJob } from '@core/jobs/run-job'
import * as jobs from '@core/structure/table/table'
import { onCachedTree, type Parsed } from '@core/structure/tree/tree'
import * as calls from '@shared/bridge/table'
import { UserError } from '@shared/errors'
import { parserKey } from '@shared/structure'
import { handle, type CallContext } from '../app/bridge/handle'
import { chooseSavePath } from '../app/windows/dialogs'
import type { Tab } from '../app/workspace/tab'

interface Arranged {
  order: Uint32Array
  total: number
  /** The id of the content that it was made from. The window shows it over later ones until it has the next. */
  basedOn: number
}

const ordersKept = 4
const arrangements = new WeakMap<Tab, Lru<string, Arranged>>()

/** Puts the document's bytes in place of its id. */
const parsedOf = <Args extends { id: number; parser: string }>(
  { id, ...args }: Args,
  context: CallContext,
): Omit<Args, 'id'> & Parsed => ({ ...args, ...context.tab(id).parsedBy(args.parser) })

function arrangedAs(
  { id, order }: { id: number; order: string | null },
  context: CallContext,
): Arranged | null {
  const arranged = order === null ? null : arrangements.get(context.tab(id))?.get(order)
  if (arranged === undefined)
    throw new UserError('The order of the rows is no longer known. Sort them again.')
  return arranged
}

const orderedOf = <Args extends { id: number; parser: string; order: string | null }>(
  args: Args,
  context: CallContext,
): Omit<Omit<Args, 'id'> & Parsed, 'order'> & { order: jobs.Order } => ({
  ...parsedOf(args, context),
  order: arrangedAs(args, context)?.order ?? null,
})

const askTree = <Params extends Parsed, Result>(
  job: JobType<Params, Result>,
  params: NoInfer<Params>,
  context: CallContext,
): Promise<Result> => runJob(job, params, onCachedTree(params, context))

handle(calls.findTable, (args, context) => askTree(jobs.findTableJob, parsedOf(args, context), context))

handle(calls.listTables, (args, context) => runJob(jobs.listTablesJob, parsedOf(args, context), context))

handle(calls.describeTable, (args, context) =>
  askTree(jobs.describeTableJob, parsedOf(args, context), context),
)

handle(calls.countRecords, (args, context) => askTree(jobs.countRecordsJob, parsedOf(args, context), context))

handle(calls.readRows, (args, context) => askTree(jobs.readRowsJob, orderedOf(args, context), context))

handle(calls.readCell, (args, context) => askTree(jobs.readCellJob, parsedOf(args, context), context))

handle(calls.locateCell, (args, context) => askTree(jobs.locateCellJob, orderedOf(args, context), context))

handle(calls.plotColumn, (args, context) => runJob(jobs.plotColumnJob, orderedOf(args, context), context))

handle(calls.arrangeTable, async (args, context) => {
  const tab = context.tab(args.id)
  const params = parsedOf(args, context)
  const basedOn = params.source.id
  const key = JSON.stringify([basedOn, parserKey(params.parser), args.table, args.sort, args.filter])
  const known = arrangements.get(tab) ?? new Lru<string, Arranged>(ordersKept)
  arrangements.set(tab, known)
  const { order, total } =
    known.get(key) ?? known.set(key, { ...(await runJob(jobs.arrangeJob, params, context)), basedOn })
  return { order: key, count: order.length, total }
})

handle(calls.exportTable, async (args, context) => {
  const { window, signal, onProgress } = context
  const params = orderedOf(args, context)
  if ((arrangedAs(args, context)?.basedOn ?? params.source.id) !== params.source.id)
    throw new UserError('The rows are still being sorted and filtered after the last edit. Try again.')
  const stem = context.tab(args.id).name.replace(/(?<=.)\.\w+$/, '')
  const path = await chooseSavePath(window, 'Export Table', `${stem}-${args.title}.${args.form}`)
  const write = (fd: number): Promise<{ rows: number; notes: string[] }> =>
    runJob(jobs.exportTableJob, { ...params, fd }, context)
  return {
    name: basename(path),
    ...(await writeAtomically(path, write, { replace: true, signal, onProgress })),
  }
})
