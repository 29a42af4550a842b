import type { Command } from 'commander'
import { copyTo } from '@core/files/copy'
import { openInput, rangeOf, withOutputOptions, writeOutput, type OutputOptions } from '../files'
import { supervised } from '../terminal'

export default function setup(program: Command): void {
  withOutputOptions(program.command('export'))
    .description('write the bytes of a file, or of a range')
    .argument('<FILE>')
    .option(
      '--range <START:END>',
      'as Blob.slice: END is excluded, and a negative number counts from the end',
    )
    .action(async (file: string, options: OutputOptions & { range?: string }) => {
      const source = await openInput(file)
      const part = source.slice(rangeOf(source, options.range))
      await supervised((supervision) => writeOutput(options, (fd) => copyTo(part, fd, supervision)))
    })
}
