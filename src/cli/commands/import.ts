import type { Command } from 'commander'
import { importContent, importTo, type Decoded, type ImportRequest } from '@core/codecs/import'
import { copyTo } from '@core/files/copy'
import type { Supervision } from '@core/jobs/job'
import { ambiguityNote } from '@shared/forms'
import { isStandardOutput, openInput, withOutputOptions, writeOutput, type OutputOptions } from '../files'
import { printNote, supervised } from '../terminal'

type Options = OutputOptions & { from?: string; encoding?: string }

async function write(
  request: ImportRequest,
  options: OutputOptions,
  supervision: Supervision,
): Promise<Decoded> {
  if (!isStandardOutput(options.output))
    return writeOutput(options, (fd) => importTo(request, fd, supervision))
  // What has gone down a pipe cannot be taken back, so the whole text is decoded first.
  const decoded = await importContent(request, supervision)
  await writeOutput(options, (fd) => copyTo(decoded.content, fd, supervision))
  return decoded
}

export default function setup(program: Command): void {
  withOutputOptions(program.command('import'))
    .description('decode a text form to bytes')
    .argument('<FILE>')
    .option(
      '--from <FORM>',
      'hex, hexdump, base64, data-url, bytea, escaped, array, ihex, srec or text; otherwise detected',
    )
    .option('--encoding <NAME>', 'text: the encoding to write')
    .action(async (file: string, { from: form, encoding, ...options }: Options) => {
      const request = { source: await openInput(file), form, encoding }
      const { reading, notes } = await supervised((supervision) => write(request, options, supervision))
      const ambiguity = ambiguityNote(reading).map((note) => `${note} Use --from to choose.`)
      if (!form && ambiguity.length === 0 && process.stderr.isTTY) printNote(`Read as ${reading.label}.`)
      for (const note of [...ambiguity, ...notes]) printNote(note)
    })
}
