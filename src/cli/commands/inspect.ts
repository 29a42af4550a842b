import type { Command } from 'commander'
import { inspect } from '@core/inspection/inspect'
import { walkFields } from '@core/structure/tree/tree'
import { plural } from '@shared/display'
import { UserError } from '@shared/errors'
import { parseByteCount, sliceRange } from '@shared/range'
import type { FieldView, Parser } from '@shared/structure'
import { forEachInput } from '../files'
import { fieldLine, identityJson, inspectionLines, NestedFieldJson, problemJson } from '../report'
import { print, printLines, reportFinding, supervised, toJson } from '../terminal'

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
          const forced = forcedParser(options, source.size)
          const inspection = await inspect({ source, fileName: file, parser: forced }, supervision)
          const { identity, summary, problems } = inspection
          if (problems.some(({ severity }) => severity === 'error')) reportFinding()
          const printFields = async (onItem: (batch: FieldView[]) => Promise<void>): Promise<void> => {
            if (identity.parser)
              await walkFields({ source, parser: forced ?? identity.parser }, { ...supervision, onItem })
          }

          if (!options.json) {
            await printLines(inspectionLines(file, source.size, inspection))
            if (options.fields) await printFields((batch) => printLines(batch.map(fieldLine)))
            return
          }
          const json = toJson({
            ...identityJson(file, source.size, identity),
            summary,
            problems: problems.map(problemJson),
          })
          if (!options.fields) return print(`${json}\n`)
          const nested = new NestedFieldJson()
          await print(`${json.slice(0, -1)},"fields":[`)
          await printFields((batch) => print(batch.map((field) => nested.next(field)).join('')))
          await print(`${nested.end()}]}\n`)
        }),
      ),
    )
}
