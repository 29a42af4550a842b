import type { Command } from 'commander'
import { identifyJob, inspect, type Subject } from '@core/inspection/inspect'
import type { Supervision } from '@core/jobs/job'
import { runJob } from '@core/jobs/run-job'
import { walkFields } from '@core/structure/tree/tree'
import { plural, toJson } from '@shared/display'
import { UserError } from '@shared/errors'
import { parseByteCount, sliceRange } from '@shared/range'
import type { Parser } from '@shared/structure'
import { forEachInput } from '../files'
import { identityJson, inspectionLines, problemJson } from '../report'
import { print, printLines, reportFinding, supervised } from '../terminal'

interface Options {
  json?: boolean
  fields?: boolean
  parser?: string
  at?: string
}

function forcedParser({ parser: id, at }: Options, size: number): Parser | undefined {
  if (at === undefined) return id
  if (!id) throw new UserError('--at needs --parser, to say what lies there.')
  const offset = parseByteCount(at)
  if (Math.abs(offset) > size)
    throw new UserError(`--at ${at} lies outside the file of ${plural(size, 'byte')}.`)
  return { id, range: sliceRange(size, offset) }
}

/** With `--fields`, the JSON is left open for them. */
async function printCheck(
  file: string,
  subject: Subject,
  options: Options,
  supervision: Supervision,
): Promise<string | null> {
  const { size } = subject.source
  const inspection = await inspect(subject, supervision)
  const { identity, summary, problems } = inspection
  if (problems.some(({ severity }) => severity === 'error')) reportFinding()
  if (options.json) {
    const json = toJson({
      ...identityJson(file, size, identity),
      summary,
      problems: problems.map(problemJson),
    })
    await print(options.fields ? `${json.slice(0, -1)},"fields":[` : `${json}\n`)
  } else await printLines(inspectionLines(file, size, inspection))
  return identity.parser
}

/** A smaller file is checked sooner than a second worker starts. */
const worthOverlapping = 256 * 1024
/** The most of the tree's text that waits in memory, for the check or for a slow reader. */
const heldLimit = 32 * 2 ** 20

/** The tree is printed after the check, but is made beside it. `check` gives the id of the parser. */
async function printTree(
  subject: Subject,
  check: () => Promise<string | null>,
  { json }: Options,
  supervision: Supervision,
): Promise<void> {
  const { source } = subject
  // Asked first, so that the worker which is already running is free again for the tree, the longer job.
  const early =
    source.size < worthOverlapping
      ? null
      : (subject.parser ?? runJob(identifyJob, { source }, supervision).then(({ parser }) => parser))
  const checked = check()
  let isChecked = false
  let held = 0
  const stopAtNextPiece = (): void => void (held = Infinity)
  let printed: Promise<unknown> = checked.then(() => (isChecked = true))
  printed.catch(stopAtNextPiece)
  const onItem = async (text: Uint8Array): Promise<void> => {
    held += text.length
    printed = printed.then(() => print(text)).then(() => (held -= text.length))
    printed.catch(stopAtNextPiece)
    if (held > heldLimit) await printed
  }
  const onProgress = (done: number, total: number): void =>
    void (isChecked && supervision.onProgress?.(done, total))
  try {
    const parser = await (early ?? checked.then((id) => subject.parser ?? id))
    if (parser)
      await walkFields({ source, parser }, json ? 'json' : 'lines', { ...supervision, onProgress, onItem })
  } finally {
    await printed
  }
  if (json) await print(']}\n')
}

export default function setup(program: Command): void {
  program
    .command('inspect')
    .description('summarise each file and list its problems')
    .argument('<FILE...>')
    .option('--json', 'print one object a line')
    .option('--fields', 'also print the structure tree')
    .option('--parser <ID>', 'parse as this format, whatever the content looks like')
    .option('--at <OFFSET>', 'start parsing here')
    .action((files: string[], options: Options) =>
      forEachInput(files, (file, source) =>
        supervised(async (supervision) => {
          const subject = { source, fileName: file, parser: forcedParser(options, source.size) }
          const check = (): Promise<string | null> => printCheck(file, subject, options, supervision)
          await (options.fields ? printTree(subject, check, options, supervision) : check())
        }),
      ),
    )
}
