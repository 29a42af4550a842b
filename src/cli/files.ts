import { createReadStream } from 'node:fs'
import { stat } from 'node:fs/promises'
import type { Command } from 'commander'
import type { Content } from '@core/bytes/content'
import { explainFileError } from '@core/files/file-errors'
import { openFile } from '@core/files/open-file'
import { spoolStream } from '@core/files/spool'
import { writeAtomically } from '@core/files/write-atomically'
import { errorCode, isCancelled } from '@shared/errors'
import { parseRange, type ByteRange } from '@shared/range'
import { printNote, reportFailure } from './terminal'

const standardOutput = 1

/** Shells pass `<(command)` under such a name. Unlike a FIFO on disk, it has a writer, so reading it cannot hang. */
const isInheritedPipe = async (file: string): Promise<boolean> =>
  /^\/(dev|proc\/self)\/fd\/\d+$/.test(file) && (await stat(file).catch(() => null))?.isFIFO() === true

/** `-` is standard input. A pipe is spooled to a temporary file so that it can be read at any offset. */
export async function openInput(file: string): Promise<Content> {
  if (file === '-' || file === '/dev/stdin') return spoolStream(process.stdin)
  if (file === '/dev/null' || (await isInheritedPipe(file))) return spoolStream(createReadStream(file))
  const { content, notices } = await openFile(file)
  for (const notice of notices) printNote(`bytescope: ${notice}`)
  return content
}

export const rangeOf = (source: Content, range: string | undefined): ByteRange =>
  parseRange(range ?? ':', source.size)

/** A file that fails is reported, and the others still get their turn. */
export async function forEachInput(
  files: string[],
  use: (file: string, source: Content) => Promise<void>,
): Promise<void> {
  for (const file of files) {
    try {
      await use(file, await openInput(file))
    } catch (error) {
      if (isCancelled(error) || errorCode(error) === 'EPIPE') throw error
      reportFailure(error)
    }
  }
}

export interface OutputOptions {
  output?: string
  force?: boolean
}

export const withOutputOptions = (command: Command): Command =>
  command
    .option('-o, --output <OUT>', 'write to this file instead of standard output')
    .option('--force', 'replace OUT if it exists')

export const isStandardOutput = (output: string | undefined): output is undefined | '-' =>
  output === undefined || output === '-'

/** Lends `write` the descriptor of OUT, written atomically, or of standard output. */
export async function writeOutput<Result>(
  { output, force = false }: OutputOptions,
  write: (fd: number) => Promise<Result>,
): Promise<Result> {
  if (!isStandardOutput(output)) return writeAtomically(output, write, { replace: force })
  return write(standardOutput).catch((error: unknown) => {
    throw explainFileError(error, 'write to standard output')
  })
}
