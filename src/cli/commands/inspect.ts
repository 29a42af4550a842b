import type { Command } from 'commander'
import { identifyJob, inspect, type Subject } from '@core/inspection/inspect'
import type { Supervision } from '@core/jobs/job'
import { runJob } from '@core/jobs/run-job'
import { walkFields } from '@core/structure/tree/tree'
import { toJson } from '@shared/display'
import { isTemplate, type Inspection, type Parser } from '@shared/structure'
import { forEachInput } from '../files'
import {
  namedParser,
  placedParser,
  templateBySignature,
  withParserOptions,
  type ParserOptions,
} from '../parsing'
import { identityJson, inspectionLines, problemJson } from '../report'
import { print, printLines, reportFinding, supervised } from '../terminal'

interface Options extends ParserOptions {
  json?: boolean
  fields?: boolean
}

/** A template whose signature matches is applied when no parser fits, unless the file is known to be a mangled one. */
async function inspectFully(
  subject: Subject,
  options: Options,
  supervision: Supervision,
): Promise<[Inspection, Parser | null]> {
  const inspection = await inspect(subject, supervision)
  const known = subject.parser ?? inspection.identity.parser
  const isMangled = inspection.problems.some(({ fix }) => fix)
  const parser = known || isMangled ? undefined : await templateBySignature(subject, options, supervision)
  return parser ? [await inspect({ ...subject, parser }, supervision), parser] : [inspection, known]
}

/** With `--fields`, the JSON is left open for them. */
async function printCheck(
  file: string,
  subject: Subject,
  options: Options,
  supervision: Supervision,
): Promise<Parser | null> {
  const { size } = subject.source
  const [inspection, parser] = await inspectFully(subject, options, supervision)
  const { identity, summary, problems } = inspection
  if (problems.some(({ severity }) => severity === 'error')) reportFinding()
  if (options.json) {
    const json = toJson({
      ...identityJson(file, size, identity),
      parser: identity.parser,
      summary,
      problems: problems.map(problemJson),
    })
    await print(options.fields ? `${json.slice(0, -1)},"fields":[` : `${json}\n`)
  } else await printLines(inspectionLines(file, size, inspection, parser !== null && isTemplate(parser)))
  return parser
}

/** A smaller file is checked sooner than a second worker starts. */
const worthOverlapping = 256 * 1024
/** The most of the tree's text that waits in memory, for the check or for a slow reader. */
const heldLimit = 32 * 2 ** 20

/** The tree is printed after the check, but is made beside it. `check` gives the parser. */
async function printTree(
  subject: Subject,
  check: () => Promise<Parser | null>,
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
    const parser = (await early) ?? (await checked)
    if (parser)
      await walkFields({ source, parser }, json ? 'json' : 'lines', { ...supervision, onProgress, onItem })
  } finally {
    await printed
  }
  if (json) await print(']}\n')
}

export default function setup(program: Command): void {
  withParserOptions(program.command('inspect'))
    .description('summarise each file and list its problems')
    .argument('<FILE...>')
    .option('--json', 'print one object a line')
    .option('--fields', 'also print the structure tree')
    .action(async (files: string[], options: Options) => {
      const named = await supervised((supervision) => namedParser(options, supervision))
      await forEachInput(files, (file, source) =>
        supervised(async (supervision) => {
          const subject = { source, fileName: file, parser: placedParser(named, options, source.size) }
          const check = (): Promise<Parser | null> => printCheck(file, subject, options, supervision)
          await (options.fields ? printTree(subject, check, options, supervision) : check())
        }),
      )
    })
}
