import type { Command } from 'commander'
import { compare } from '@core/analysis/compare/compare'
import type { Difference } from '@shared/analysis/differences'
import { formatOffset, plural } from '@shared/display'
import { UserError } from '@shared/errors'
import type { ByteRange } from '@shared/range'
import { openInput } from '../files'
import { print, reportFinding, supervised } from '../terminal'

const place = ({ offset, length }: ByteRange): string => `${formatOffset(offset)} (${plural(length, 'byte')})`

const differenceLine = ({ kind, a, b }: Difference): string => `${kind} A ${place(a)} B ${place(b)}\n`

export default function setup(program: Command): void {
  program
    .command('diff')
    .description('list the inserts, deletes and replacements that turn A into B')
    .argument('<A>')
    .argument('<B>')
    .option('--json', 'print one JSON object')
    .action(async (fileA: string, fileB: string, { json }: { json?: boolean }) => {
      if (fileA === '-' && fileB === '-') throw new UserError('Only one of A and B can be standard input.')
      const [a, b] = [await openInput(fileA), await openInput(fileB)]
      const opening = '{"differences":['
      let differs = false
      const printBatch = (differences: Difference[]): Promise<void> => {
        const before = differs ? ',' : opening
        differs = true
        return print(
          json ? before + JSON.stringify(differences).slice(1, -1) : differences.map(differenceLine).join(''),
        )
      }
      await supervised((supervision) => compare(a, b, printBatch, supervision))
      if (json) await print(`${differs ? '' : opening}]}\n`)
      if (differs) reportFinding()
    })
}
