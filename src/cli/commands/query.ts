import type { Command } from 'commander'
import { queryFields } from '@core/structure/tree/tree'
import { openInput } from '../files'
import { parserFor, withParserOptions, type ParserOptions } from '../parsing'
import { print, printNote, reportFinding, supervised } from '../terminal'

export default function setup(program: Command): void {
  withParserOptions(program.command('query'))
    .description('print the values of fields as JSON, one a line')
    .argument('<FILE>')
    .argument('<EXPR...>', 'a path such as IHDR.width or, with a template, any Kaitai expression')
    .action(async (file: string, queries: string[], options: ParserOptions) => {
      const source = await openInput(file)
      const misfits = await supervised(async (supervision) => {
        const parser = await parserFor({ source, fileName: file }, options, supervision)
        return queryFields({ source, parser }, queries, { ...supervision, onItem: print })
      })
      for (const message of misfits) printNote(`bytescope: ${message}`)
      if (misfits.length > 0) reportFinding()
    })
}
