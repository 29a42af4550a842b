import { constants, fstatSync, open, statSync, type BigIntStats } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { Socket } from 'node:net'
import { promisify } from 'node:util'
import type { Command } from 'commander'
import { Content } from '@core/bytes/content'
import { disk, ignore, writeFully } from '@core/files/disk'
import { explainFileError } from '@core/files/file-errors'
import { openFile } from '@core/files/open-file'
import { writeAtomically } from '@core/files/write-atomically'
import { errorCode, isCancelled, UserError } from '@shared/errors'
import { parseBounds, parseRange, sliceRange, type Bounds } from '@shared/range'
import { Pipe, type Part } from './pipe'
import { hasRawBytes, rawBytesOf } from './raw-arguments'
import { print, printNote, reportFailure } from './terminal'

const [standardInput, standardOutput, standardError] = [0, 1, 2]
/** Files in /proc and /sys report at most this size, whatever they hold. */
const largestPage = 65_536
const takenDescriptors = new Set<number>()

/** A second reader would get what the first has left, and take it for the whole. */
function take(fd: number, name: string): void {
  if (takenDescriptors.has(fd)) throw new UserError(`Cannot read ${name} twice.`)
  takenDescriptors.add(fd)
}

async function openStandardInput(bounds: Bounds): Promise<Content | Pipe> {
  const name = 'standard input'
  take(standardInput, name)
  const stats = await disk.fstat(standardInput).catch(ignore)
  if (stats?.isDirectory()) throw new UserError(`Cannot read ${name}: it is a folder.`)
  if (stats?.isFile() && stats.size > largestPage) {
    // `< FILE` is opened as any file is, if the system tells how much of it an earlier command has taken.
    const position = /^pos:\s*(\d+)/.exec((await readFile('/proc/self/fdinfo/0', 'utf8').catch(ignore)) ?? '')
    const whole = position && (await openNamed('/proc/self/fd/0').catch(ignore))
    if (whole) return whole.slice(sliceRange(whole.size, Number(position[1])))
  }
  return new Pipe(name, () => process.stdin, bounds)
}

async function openNamed(file: string): Promise<Content> {
  const { content, notices } = await openFile(file)
  for (const notice of notices) printNote(`bytescope: ${notice}`)
  return content
}

/** The engine's paths are text, so a name that is not goes by the name of a descriptor. */
async function openRawNamed(file: string): Promise<Content> {
  const fd = await promisify(open)(rawBytesOf(file), constants.O_RDONLY | constants.O_NONBLOCK).catch(
    (error: unknown) => {
      throw explainFileError(error, `open ${file}`)
    },
  )
  const alias = `/proc/self/fd/${fd}`
  return openNamed(alias).catch((error: unknown) => {
    throw error instanceof UserError ? new UserError(error.message.replace(alias, () => file)) : error
  })
}

async function openWhole(file: string, bounds: Bounds): Promise<Content | Pipe> {
  const fd = Number(/^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(file)?.[1] ?? NaN)
  if (file === '-' || file === '/dev/stdin' || fd === standardInput) return openStandardInput(bounds)
  if (file === '/dev/null') return Content.empty
  // Shells pass `<(command)` so. Unlike a FIFO on disk, it has a writer, so reading it cannot hang.
  if (fd > 0 && (takenDescriptors.has(fd) || (await disk.fstat(fd).catch(ignore))?.isFIFO())) {
    take(fd, file)
    // As a socket it is read without blocking, so the command can end while the writer is silent.
    return new Pipe(file, () => new Socket({ fd, readable: true, writable: false }), bounds)
  }
  return hasRawBytes(file) ? openRawNamed(file) : openNamed(file)
}

/** `START:END` of an input, where `-` is standard input. No byte of a pipe has been read yet. */
export async function openRange(file: string, text = ':'): Promise<Part | Pipe> {
  const whole = await openWhole(file, parseBounds(text))
  if (whole instanceof Pipe) return whole
  const range = parseRange(text, whole.size)
  return { source: whole.slice(range), offset: range.offset }
}

/** Makes an input readable at any offset. */
export const held = async (input: Part | Pipe, signal?: AbortSignal): Promise<Part> =>
  input instanceof Pipe ? input.hold(signal) : input

export const openInput = async (file: string, range?: string): Promise<Content> =>
  (await held(await openRange(file, range))).source

/** A file that fails is reported, and the others still get their turn. */
export async function forEachFile(files: string[], use: (file: string) => Promise<void>): Promise<void> {
  for (const file of files) {
    try {
      await use(file)
    } catch (error) {
      if (isCancelled(error) || errorCode(error) === 'EPIPE') throw error
      reportFailure(error)
    }
  }
}

export const forEachInput = (
  files: string[],
  use: (file: string, source: Content) => Promise<void>,
): Promise<void> => forEachFile(files, async (file) => use(file, await openInput(file)))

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

/** What makes a file or pipe the same under any name. A terminal or /dev/null keeps no data to spoil. */
function sinkOf(place: string | number): string | null {
  let stats: BigIntStats
  try {
    stats = typeof place === 'number' ? fstatSync(place, { bigint: true }) : statSync(place, { bigint: true })
  } catch {
    return null
  }
  return stats.ino === 0n || stats.isCharacterDevice() ? null : `${stats.dev} ${stats.ino}`
}

/** The standard stream on which words do not mix with the data that goes to OUT, or null if they would on both. */
export function streamBeside(output: string | undefined): 'output' | 'error' | null {
  const isNamed = isStandardOutput(output) || output === '/dev/stdout'
  const data = sinkOf(isNamed ? standardOutput : output)
  const takesData = (fd: number): boolean => data !== null && sinkOf(fd) === data
  if (!isNamed && !takesData(standardOutput)) return 'output'
  return takesData(standardError) ? null : 'error'
}

/** Lends `write` the descriptor of OUT, written atomically, or of standard output. */
export async function writeOutput<Result>(
  { output, force = false }: OutputOptions,
  write: (fd: number) => Promise<Result>,
): Promise<Result> {
  if (!isStandardOutput(output)) return writeAtomically(output, write, { replace: force, keepGrown: true })
  return write(standardOutput).catch((error: unknown) => {
    throw explainFileError(error, 'write to standard output')
  })
}

export const passOn = (pipe: Pipe, options: OutputOptions, signal: AbortSignal): Promise<void> =>
  writeOutput(options, async (fd) => {
    for await (const { bytes } of pipe.chunks(signal))
      await (isStandardOutput(options.output) ? print(bytes) : writeFully(fd, bytes))
  })
