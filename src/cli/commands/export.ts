import type { Command } from 'commander'
import { exportTo } from '@core/codecs/export'
import type { ExportOptions } from '@shared/forms'
import { parseByteCount } from '@shared/range'
import { held, openRange, passOn, withOutputOptions, writeOutput, type OutputOptions } from '../files'
import { Pipe } from '../pipe'
import { printNote, supervised } from '../terminal'

type Options = OutputOptions & ExportOptions & { range?: string; as: string }

const forms = `
Forms:
  raw, hex, hexdump, base64, base64url, data-url, bytea, percent,
  quoted-printable, uuencode, escaped, c, rust, go, python, javascript, json,
  ihex, srec, text, numbers-csv, numbers-json,
  structure-json, structure-csv; for STL: stl-ascii, stl-binary, obj, stl-csv`

export default function setup(program: Command): void {
  withOutputOptions(program.command('export'))
    .description('write the bytes of a file, or of a range, in any form')
    .argument('<FILE>')
    .option(
      '--range <START:END>',
      'as Blob.slice: END is excluded, and a negative number counts from the end',
    )
    .option('--as <FORM>', 'the form to write', 'raw')
    .option('--wrap <N>', 'base64: characters on a line, or 0 for one line', parseByteCount)
    .option('--columns <N>', 'hex, hexdump, arrays, ihex, srec: bytes on a line', parseByteCount)
    .option('--separator <CHAR>', 'hex: a space, ":", "," or "-" between bytes')
    .option('--uppercase', 'hex, hexdump, arrays: write A to F in capitals')
    .option('--address <N>', 'hexdump, ihex, srec: the address of the first byte', parseByteCount)
    .option('--name <NAME>', 'arrays: the name of the variable')
    .option('--encoding <NAME>', 'text: the encoding of FILE, which is otherwise detected')
    .option('--type <TYPE>', 'numbers: such as uint8, int16, uint64 or float32')
    .option('--byte-order <ORDER>', 'numbers: little or big')
    .option('--stride <N>', 'numbers: bytes from the start of one to the next', parseByteCount)
    .addHelpText('after', forms)
    .action(async (file: string, { range, as: form, output, force, ...options }: Options) => {
      const input = await openRange(file, range)
      if (input instanceof Pipe && form === 'raw' && Object.keys(options).length === 0)
        return supervised(({ signal }) => passOn(input, { output, force }, signal))
      const { source } = await held(input)
      const notes = await supervised((supervision) =>
        writeOutput({ output, force }, (fd) => exportTo({ source, form, options }, fd, supervision)),
      )
      notes.forEach(printNote)
    })
}
