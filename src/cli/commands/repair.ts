import type { Command } from 'commander'
import { copyTo } from '@core/files/copy'
import { repair } from '@core/inspection/repair'
import { formatOffset } from '@shared/display'
import { isStandardOutput, openInput, withOutputOptions, writeOutput, type OutputOptions } from '../files'
import { problemLine } from '../report'
import { printLines, printNote, reportFinding, supervised } from '../terminal'

export default function setup(program: Command): void {
  withOutputOptions(program.command('repair'))
    .description('apply every safe fix, and list them')
    .argument('<FILE>')
    .action(async (file: string, options: OutputOptions) => {
      const source = await openInput(file)
      const { fixed, remaining } = await supervised((supervision) =>
        writeOutput(options, async (fd) => {
          const repaired = await repair({ source }, supervision)
          await copyTo(repaired.content, fd, supervision)
          return repaired
        }),
      )
      const lines = [
        ...fixed.map(
          ({ offset, message, fix }) => `fixed at ${formatOffset(offset)} (${fix?.label}): ${message}`,
        ),
        ...(fixed.length === 0 ? ['No safe fix applies: the output is an exact copy.'] : []),
        ...remaining
          .filter(({ severity }) => severity !== 'info')
          .map((problem) => `remaining ${problemLine(problem)}`),
      ]
      if (isStandardOutput(options.output)) lines.forEach(printNote)
      else await printLines(lines)
      if (remaining.some(({ severity }) => severity === 'error')) reportFinding()
    })
}
