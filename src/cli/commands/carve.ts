import { join } from 'node:path'
import type { Command } from 'commander'
import { carve, extractEmbedded } from '@core/identify/carving/carve'
import { embeddedFileName, embeddedLimit } from '@shared/carving'
import { formatCount, formatOffset, plural } from '@shared/display'
import { held, openRange } from '../files'
import { printJson, printLines, printNote, reportFinding, supervised } from '../terminal'

interface Options {
  json?: boolean
  output?: string
  force?: boolean
}

export default function setup(program: Command): void {
  program
    .command('carve')
    .description('list or extract the files embedded in a file')
    .argument('<FILE>')
    .option('--json', 'print one object')
    .option('-o, --output <DIR>', 'extract them into this folder')
    .option('--force', 'replace files in DIR that have the same names')
    .action((file: string, { json, output: folder, force = false }: Options) =>
      supervised(async (supervision) => {
        const { source } = await held(await openRange(file), supervision.signal)
        const { found, complete } = await carve(source, supervision)
        if (folder !== undefined && found.length > 0)
          await extractEmbedded(source, found, { folder, replace: force }, supervision)
        const rows = found.map((row) => ({
          ...row,
          path: folder === undefined ? undefined : join(folder, embeddedFileName(row)),
        }))
        if (json) await printJson({ file, found: rows })
        else
          await printLines(
            rows.map(
              ({ offset, length, name, mime, path }) =>
                `${formatOffset(offset)}  ${plural(length, 'byte')}  ${name} (${mime})${path ? `  ${path}` : ''}`,
            ),
          )
        if (!complete) printNote(`The scan stopped at its limit of ${formatCount(embeddedLimit)} files.`)
        if (found.length === 0) reportFinding()
      }),
    )
}
