import type { Command } from 'commander'
import { identify } from '@core/formats/inspection/inspect'
import { forEachInput } from '../files'
import { identityJson, identityLine } from '../report'
import { printJson, printLines } from '../terminal'

export default function setup(program: Command): void {
  program
    .command('identify')
    .description("name each file's format, from its content")
    .argument('<FILE...>')
    .option('--json', 'print one object a line')
    .action((files: string[], { json }: { json?: boolean }) =>
      forEachInput(files, async (file, source) => {
        const identity = await identify({ source, fileName: file })
        await (json
          ? printJson(identityJson(file, source.size, identity))
          : printLines([identityLine(file, identity)]))
      }),
    )
}
