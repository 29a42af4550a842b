import type { Command } from 'commander'
import { identify } from '@core/inspection/inspect'
import { forEachInput } from '../files'
import { identityJson, identityLine } from '../report'
import { printJson, printLines } from '../terminal'

export default function setup(program: Command): void {
  program
    .command('identify')
    .description("name each file's format, from its content")
    .argument('<FILE...>')
    .option('--json', 'print one object a line')
    .option('--evidence', 'also say what each answer rests on')
    .action((files: string[], { json, evidence }: { json?: boolean; evidence?: boolean }) =>
      forEachInput(files, async (file, source) => {
        const identity = await identify({ source, fileName: file })
        if (json) return printJson(identityJson(file, source.size, identity))
        const details = [
          ...(evidence ? identity.evidence : []),
          ...(identity.mismatch ? [identity.mismatch] : []),
        ]
        await printLines([identityLine(file, identity), ...details.map((line) => `  ${line}`)])
      }),
    )
}
