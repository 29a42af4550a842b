import { join } from 'node:path'
import { Command, CommanderError } from 'commander'
import { useWorkers } from '@core/jobs/run-job'
import { errorCode } from '@shared/errors'
import { version } from '../../package.json'
import { reportFailure } from './terminal'

export type CommandSetup = (program: Command) => void

const setups = import.meta.glob<CommandSetup>('./commands/*.ts', { eager: true, import: 'default' })

const program = new Command('bytescope')
  .description('Inspect, edit, slice and export binary files. With no command, FILEs open in the app.')
  .usage('[FILE...] | <command> [options]')
  .version(version)
  .showSuggestionAfterError(false)
  .configureOutput({ outputError: (text) => reportFailure(new Error(text.replace(/^error: /, '').trim())) })
  .exitOverride()
for (const setup of Object.values(setups)) setup(program)

/** Whether the arguments are for the command line, and not files for the window. */
export const isCommandLine = ([first]: string[]): boolean =>
  ['help', '-h', '--help', '-V', '--version', ...program.commands.map((command) => command.name())].includes(
    first,
  )

/** Runs a command, and leaves its status in `process.exitCode`. */
export async function runCommandLine(args: string[]): Promise<void> {
  useWorkers(join(__dirname, 'worker.cjs'))
  try {
    await program.parseAsync(args, { from: 'user' })
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2
    // A reader such as `head` that has seen enough is no failure.
    else if (errorCode(error) !== 'EPIPE') reportFailure(error)
  }
}
