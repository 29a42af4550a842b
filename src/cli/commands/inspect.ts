import type { Command } from 'commander'
import { inspect } from '@core/inspection/inspect'
import { walkFields } from '@core/structure/tree/tree'
import type { FieldView } from '@shared/structure'
import { forEachInput } from '../files'
import { fieldLine, identityJson, inspectionLines, NestedFieldJson, problemJson } from '../report'
import { print, printLines, reportFinding, supervised, toJson } from '../terminal'

interface Options {
  json?: boolean
  fields?: boolean
  parser?: string
}

export default function setup(program: Command): void {
  program
    .command('inspect')
    .description('summarise each file and list its problems')
    .argument('<FILE...>')
    .option('--json', 'print one object a line')
    .option('--fields', 'also print the structure tree')
    .option('--parser <ID>', 'parse as this format, whatever the content looks like')
    .action((files: string[], options: Options) =>
      forEachInput(files, (file, source) =>
        supervised(async (supervision) => {
          const inspection = await inspect({ source, fileName: file, parser: options.parser }, supervision)
          const { identity, summary, problems } = inspection
          if (problems.some(({ severity }) => severity === 'error')) reportFinding()
          const printFields = async (onItem: (batch: FieldView[]) => Promise<void>): Promise<void> => {
            if (identity.parser)
              await walkFields({ source, parser: identity.parser }, { ...supervision, onItem })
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
