import type { Command } from 'commander'
import { copyTo } from '@core/files/copy'
import { UserError } from '@shared/errors'
import { withOutputOptions, writeOutput, type OutputOptions } from '../files'
import { printNote, supervised } from '../terminal'

export default function setup(program: Command): void {
  withOutputOptions(program.command('join'))
    .description('join parts in the natural order of their names')
    .argument('<PART...>')
    .option('--allow-gaps', 'join even if a number is missing')
    .action(async (given: string[], options: OutputOptions & { allowGaps?: boolean }) => {
      const { openParts, planJoin } = await import('@core/parts/join')
      const { paths, fault, notes } = planJoin(given)
      if (fault && !options.allowGaps)
        throw new UserError(`${fault} Use --allow-gaps to join the parts as they are.`)
      await supervised(async (supervision) => {
        const whole = await openParts(paths, supervision)
        await writeOutput(options, (fd) => copyTo(whole, fd, supervision))
      })
      notes.forEach(printNote)
    })
}
