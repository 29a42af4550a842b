import { join } from 'node:path'
import { useWorkers } from '@core/jobs/run-job'
import type { CommandSetup } from './program'

const commandFiles = import.meta.glob<CommandSetup>('./commands/*.ts', { import: 'default' })
const commandNamed = (name: string): (() => Promise<CommandSetup>) | undefined =>
  commandFiles[`./commands/${name}.ts`]

/** Whether the arguments are for the command line, and not files for the window. */
export const isCommandLine = ([first]: string[]): boolean =>
  commandNamed(first) !== undefined || ['help', '-h', '--help', '-V', '--version'].includes(first)

/** Runs a command, and leaves its status in `process.exitCode`. */
export async function runCommandLine(args: string[]): Promise<void> {
  const chosen = commandNamed(args[0])
  const pool = useWorkers(join(__dirname, 'worker.cjs'))
  // The worker starts on another core while this thread loads the command.
  if (chosen) pool.warmUp()
  const setups = await Promise.all((chosen ? [chosen] : Object.values(commandFiles)).map((load) => load()))
  await (await import('./program')).runProgram(setups, args)
}
