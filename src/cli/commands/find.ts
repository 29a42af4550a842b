import { Option, type Command } from 'commander'
import { hitLines, tallyHits } from '@core/analysis/scan/scan'
import { longestMatch, type SearchQuery } from '@shared/analysis/queries'
import { UserError } from '@shared/errors'
import { byteOrders, numberTypeIds, type ByteOrder, type NumberTypeId } from '@shared/values/numbers'
import { held, openRange } from '../files'
import { Pipe, type Part } from '../pipe'
import { print, reportFinding, supervised } from '../terminal'

interface Options extends Partial<Record<SearchQuery['kind'], string>> {
  encoding?: string
  ignoreCase?: boolean
  type?: NumberTypeId
  byteOrder?: ByteOrder
  range?: string
  count?: boolean
}

function queryOf(options: Options): SearchQuery {
  const kinds = (['hex', 'text', 'regex', 'number'] as const).filter((kind) => options[kind] !== undefined)
  if (kinds.length !== 1) throw new UserError('Give exactly one of --hex, --text, --regex and --number.')
  const [kind] = kinds
  const { [kind]: text = '', ignoreCase = false, encoding, type, byteOrder } = options
  if (encoding && kind !== 'text') throw new UserError('--encoding goes with --text.')
  if ((type ?? byteOrder) && kind !== 'number')
    throw new UserError('--type and --byte-order go with --number.')
  if (kind === 'text') return { kind, text, ignoreCase, encoding: encoding ?? 'utf-8' }
  if (kind === 'number') return { kind, text, type: type ?? 'int32', byteOrder: byteOrder ?? 'little' }
  return kind === 'regex' ? { kind, text, ignoreCase } : { kind, text }
}

/** A pattern has one length, so windows of a pipe that overlap by one byte less hold each match once. */
async function* partsToSearch(
  input: Part | Pipe,
  query: SearchQuery,
  signal: AbortSignal,
): AsyncGenerator<Part> {
  if (!(input instanceof Pipe) || query.kind === 'regex') return yield await held(input, signal)
  const { searchPattern } = await import('@core/analysis/search/pattern')
  yield* input.windows((await searchPattern(query)).values.length - 1, signal)
}

export default function setup(program: Command): void {
  program
    .command('find')
    .description('list every match, overlapping ones too: its offset, bytes and text')
    .argument('<FILE>')
    .option('--hex <P>', 'bytes in hex, with ? for any digit')
    .option('--text <P>', 'text')
    .option(
      '--regex <P>',
      `a regular expression, one character a byte; matches end after ${longestMatch} bytes`,
    )
    .option('--number <N>', 'a number')
    .option('-i, --ignore-case', 'for --text and --regex; hex and numbers never fold')
    .option('--encoding <NAME>', 'of --text (default: utf-8)')
    .addOption(new Option('--type <TYPE>', 'of --number (default: int32)').choices(numberTypeIds))
    .addOption(new Option('--byte-order <ORDER>', 'of --number (default: little)').choices(byteOrders))
    .option('--range <START:END>', 'search only these bytes')
    .option('--count', 'print only the number of matches')
    .action(async (file: string, options: Options) => {
      const query = queryOf(options)
      const input = await openRange(file, options.range)
      let found = 0
      await supervised(async (supervision) => {
        for await (const { source, offset } of partsToSearch(input, query, supervision.signal)) {
          if (options.count) {
            for await (const tallies of tallyHits({ source, query }, supervision))
              for (const { count } of tallies) found += count
            continue
          }
          for await (const lines of hitLines({ source, query, base: offset }, supervision)) {
            found++
            await print(lines)
          }
        }
      })
      if (options.count) await print(`${found}\n`)
      if (found === 0) reportFinding()
    })
}
