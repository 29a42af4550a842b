import type { Supervision } from '@core/jobs/job'
import { printable, toJson } from '@shared/display'
import { errorMessage } from '@shared/errors'

const clearLine = '\r\x1b[K'
const stopSignals = ['SIGINT', 'SIGTERM', 'SIGHUP']
let progressShown = false
let listensToOutput = false

function clearProgress(): void {
  if (progressShown) process.stderr.write(clearLine)
  progressShown = false
}

/** Writes to standard output, and waits for a slow reader. Text from a file must have been through `printable`. */
export function print(text: string | Uint8Array): Promise<void> {
  clearProgress()
  // The failure reaches the callback below. Without a listener it would also end the process.
  if (!listensToOutput) process.stdout.on('error', () => undefined)
  listensToOutput = true
  return new Promise((resolve, reject) =>
    process.stdout.write(text, (error) => (error ? reject(error) : resolve())),
  )
}

export const printLines = (lines: string[]): Promise<void> =>
  print(lines.map((line) => `${printable(line)}\n`).join(''))

export const printJson = (value: unknown): Promise<void> => print(`${toJson(value)}\n`)

/** One line on standard error. */
export function printNote(text: string): void {
  clearProgress()
  process.stderr.write(`${printable(text)}\n`)
}

/** Status 1: error-level problems, no match, or files that differ. It never hides a failure's 2. */
export function reportFinding(): void {
  process.exitCode ||= 1
}

export function reportFailure(error: unknown): void {
  printNote(`bytescope: ${errorMessage(error)}`)
  process.exitCode = 2
}

/** Runs work with progress on a terminal. Ctrl+C cancels it, so that it can clean up. */
export async function supervised<Result>(
  work: (supervision: Required<Supervision>) => Promise<Result>,
): Promise<Result> {
  const controller = new AbortController()
  const cancel = (): void => controller.abort()
  const onProgress = (done: number, total: number): void => {
    if (!process.stderr.isTTY || total <= 0) return
    progressShown = true
    process.stderr.write(`${clearLine}${Math.floor((100 * done) / total)}%`)
  }
  for (const name of stopSignals) process.once(name, cancel)
  try {
    return await work({ signal: controller.signal, onProgress })
  } finally {
    for (const name of stopSignals) process.off(name, cancel)
    clearProgress()
  }
}
