import type { Command } from 'commander'
import { copyTo } from '@core/files/copy'
import { fieldEdit } from '@core/structure/tree/tree'
import { UserError } from '@shared/errors'
import { openInput, withOutputOptions, writeOutput, type OutputOptions } from '../files'
import { parserFor, withParserOptions, type ParserOptions } from '../parsing'
import { supervised } from '../terminal'

/** A name in quotes may hold "=". */
function parseAssignment(text: string): [path: string, value: string] {
  const match = /^((?:"(?:[^"\\]|\\.)*"|[^="])+)=(.*)$/s.exec(text)
  if (!match) throw new UserError(`"${text}" is not PATH=VALUE, such as IHDR.width=64.`)
  return [match[1], match[2]]
}

export default function setup(program: Command): void {
  withOutputOptions(withParserOptions(program.command('set')))
    .description('edit fields, in the order given, and write the result')
    .argument('<FILE>')
    .argument('<PATH=VALUE...>')
    .action(async (file: string, texts: string[], options: ParserOptions & OutputOptions) => {
      const assignments = texts.map(parseAssignment)
      let source = await openInput(file)
      await supervised(async (supervision) => {
        const parser = await parserFor({ source, fileName: file }, options, supervision)
        for (const [path, value] of assignments) {
          const before = source.size
          source = source.splice(await fieldEdit({ source, parser }, path, value, supervision))
          if (typeof parser === 'object' && parser.range) parser.range.length += source.size - before
        }
        await writeOutput(options, (fd) => copyTo(source, fd, supervision))
      })
    })
}
