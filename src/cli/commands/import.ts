import { Option, type Command } from 'commander'
import { importContent, importTo, type Decoded, type ImportRequest } from '@core/codecs/import'
import { copyTo } from '@core/files/copy'
import type { Supervision } from '@core/jobs/job'
import { errorCode, errorMessage, UserError } from '@shared/errors'
import { ambiguityNote, byteOrderNeeded } from '@shared/forms'
import { byteOrders } from '@shared/values/numbers'
import { isStandardOutput, openInput, withOutputOptions, writeOutput, type OutputOptions } from '../files'
import { printNote, supervised } from '../terminal'

type Options = OutputOptions & Pick<ImportRequest, 'encoding' | 'byteOrder'> & { from?: string }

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

function nameTheFlag(error: unknown): never {
  if (errorCode(error) !== byteOrderNeeded) throw error
  throw new UserError(`${errorMessage(error)} Use --byte-order little or --byte-order big.`)
}

export default function setup(program: Command): void {
  withOutputOptions(program.command('import'))
    .description('decode a text form to bytes')
    .argument('<FILE>')
    .option(
      '--from <FORM>',
      'hex, hexdump, base64, data-url, bytea, percent, quoted-printable, uuencode, escaped, array, ihex, srec or text; otherwise detected',
    )
    .option('--encoding <NAME>', 'text: the encoding to write')
    .addOption(
      new Option('--byte-order <ORDER>', 'hexdump: the order of the bytes in its words').choices(byteOrders),
    )
    .action(async (file: string, { from: form, encoding, byteOrder, ...options }: Options) => {
      const request = { source: await openInput(file), form, encoding, byteOrder }
      const { reading, notes } = await supervised((supervision) =>
        write(request, options, supervision),
      ).catch(nameTheFlag)
      const ambiguity = ambiguityNote(reading).map((note) => `${note} Use --from to choose.`)
      if (!form && ambiguity.length === 0 && process.stderr.isTTY) printNote(`Read as ${reading.label}.`)
      for (const note of [...ambiguity, ...notes]) printNote(note)
    })
}
