import { basename } from 'node:path'
import { Option, type Command } from 'commander'
import { UserError } from '@shared/errors'
import { parseByteCount } from '@shared/range'
import { openInput } from '../files'
import { printLines, printNote, supervised } from '../terminal'

interface Options {
  size?: number
  count?: number
  range?: string
  output: string
  force?: boolean
}

export default function setup(program: Command): void {
  program
    .command('split')
    .description('cut a file into numbered parts, and list them')
    .argument('<FILE>')
    .option('--size <N>', 'the size of each part, such as 40KB', parseByteCount)
    .addOption(new Option('--count <N>', 'the number of parts').argParser(parseByteCount).conflicts('size'))
    .option('--range <START:END>', 'split only this range')
    .requiredOption('-o, --output <DIR>', 'the folder for the parts, which is made if need be')
    .option('--force', 'replace parts that exist')
    .action(async (file: string, { size, count, range, output, force }: Options) => {
      const cut = size !== undefined ? { size } : count !== undefined ? { count } : null
      if (!cut) throw new UserError('Give --size or --count.')
      const { planSplit, writeParts } = await import('@core/parts/split')
      const plan = await planSplit(
        await openInput(file, range),
        cut,
        output,
        file === '-' ? 'stdin' : basename(file),
      )
      const existing = plan.parts.find(({ exists }) => exists)
      if (existing && !force)
        throw new UserError(`${existing.path} already exists. Use --force to replace it.`)
      await supervised((supervision) => writeParts(plan, supervision))
      await printLines(plan.parts.map(({ path }) => path))
      plan.notes.forEach(printNote)
    })
}
