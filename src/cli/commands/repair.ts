import type { Command } from 'commander'
import { copyTo } from '@core/files/copy'
import { repair, type Repair } from '@core/inspection/repair'
import { formatOffset } from '@shared/display'
import { isAutomatic, type Fix, type Problem } from '@shared/structure'
import { openInput, streamBeside, withOutputOptions, writeOutput, type OutputOptions } from '../files'
import { problemLine } from '../report'
import { printLines, printNote, reportFinding, supervised } from '../terminal'

function whyLeft(fix: Fix): string {
  if (isAutomatic(fix)) return 'the file would not check out better.'
  return `${fix.kind === 'guess' ? 'it is a guess' : 'it drops bytes'}. ${fix.note}`
}

function remainingLines(problem: Problem): string[] {
  const { severity, offset, message, fix, stopsReaders } = problem
  return [
    severity === 'info' ? `note at ${formatOffset(offset)}: ${message}` : `remaining ${problemLine(problem)}`,
    ...(stopsReaders ? ['  Other programs may refuse the file for this.'] : []),
    ...(fix ? [`  not applied (${fix.label}): ${whyLeft(fix)}`] : []),
  ]
}

const reportLines = ({ fixed, remaining, identity, unverified, isReadable }: Repair): string[] => [
  ...fixed.flatMap(({ offset, message, fix }) => [
    `fixed at ${formatOffset(offset)} (${fix.label}): ${message}`,
    `  ${fix.kind}: ${fix.note}`,
  ]),
  ...(fixed.length === 0 ? ['No safe fix applies: the output is an exact copy.'] : []),
  ...remaining.flatMap(remainingLines),
  ...(unverified && isReadable ? [`Not checked: ${unverified}. Damage there may go unseen.`] : []),
  ...(identity.parser || !isReadable
    ? []
    : [
        `Not checked: Bytescope does not check this format (${identity.name}), so damage in it would go unseen.`,
      ]),
]

export default function setup(program: Command): void {
  withOutputOptions(program.command('repair'))
    .description('apply every proved fix and salvage, and say what is lost or left')
    .argument('<FILE>')
    .action(async (file: string, options: OutputOptions) => {
      const source = await openInput(file)
      const reportTo = streamBeside(options.output)
      const repaired = await supervised((supervision) =>
        writeOutput(options, async (fd) => {
          const result = await repair({ source, fileName: file }, supervision)
          await copyTo(result.content, fd, supervision)
          return result
        }),
      )
      if (reportTo === 'output') await printLines(reportLines(repaired))
      else if (reportTo === 'error') reportLines(repaired).forEach(printNote)
      if (!repaired.isReadable) reportFinding()
    })
}
