import type { Command } from 'commander'
import { hitLines } from '@core/analysis/scan/scan'
import { stringEncodings, type StringEncoding, type StringsQuery } from '@shared/analysis/queries'
import { findEncoding } from '@shared/encodings'
import { UserError } from '@shared/errors'
import { held, openRange } from '../files'
import { print, reportFinding, supervised } from '../terminal'

interface Options {
  min: string
  encoding: string
  filter?: string
  range?: string
}

function encodingsNamed(name: string): StringEncoding[] {
  if (/^utf-?16$/i.test(name.trim())) return ['utf-16le', 'utf-16be']
  const encoding = stringEncodings.find((id) => id === findEncoding(name)?.id)
  if (!encoding)
    throw new UserError(`Strings cannot be found in "${name}". Choose from ${stringEncodings.join(', ')}.`)
  return [encoding]
}

export default function setup(program: Command): void {
  program
    .command('strings')
    .description('list the text in a file: one string a line, after its offset')
    .argument('<FILE>')
    .option('--min <N>', 'the fewest characters in a string', '4')
    .option('--encoding <NAMES>', 'the encodings to look for, parted by commas', stringEncodings.join())
    .option('--filter <TEXT>', 'only strings that contain this, in any case')
    .option('--range <START:END>', 'look only in these bytes')
    .action(async (file: string, options: Options) => {
      const query: StringsQuery = {
        kind: 'strings',
        minLength: Number(options.min),
        encodings: options.encoding.split(',').flatMap(encodingsNamed),
        filter: options.filter ?? '',
      }
      const { source, offset } = await held(await openRange(file, options.range))
      let isEmpty = true
      await supervised(async (supervision) => {
        for await (const lines of hitLines({ source, query, base: offset }, supervision)) {
          isEmpty = false
          await print(lines)
        }
      })
      if (isEmpty && options.filter) reportFinding()
    })
}
