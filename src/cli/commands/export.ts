import type { Command } from 'commander'
import { exportTo } from '@core/codecs/export'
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
    .option('--as <FORM>', 'the form to write', 'raw')
    .action(async (file: string, options: OutputOptions & { range?: string; as: string }) => {
      const source = await openInput(file)
      const part = source.slice(rangeOf(source, options.range))
      await supervised((supervision) =>
        writeOutput(options, (fd) => exportTo({ source: part, form: options.as }, fd, supervision)),
      )
    })
}
