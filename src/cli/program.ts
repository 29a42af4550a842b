import { Command, CommanderError } from 'commander'
import { errorCode, UserError } from '@shared/errors'
import { version } from '../../package.json'
import { reportOnFiles } from './file-notes'
import { hasRawBytes, withRawBytes } from './raw-arguments'
import { reportFailure } from './terminal'

/** The default export of `commands/<name>.ts`, which adds the command of that name. */
export type CommandSetup = (program: Command) => void

function expectTextOptions(command: Command): void {
  for (const option of command.options) {
    const value: unknown = command.getOptionValue(option.attributeName())
    if (typeof value === 'string' && hasRawBytes(value))
      throw new UserError(`The value of ${option.long}, "${value}", has bytes that are not UTF-8.`)
  }
}

export async function runProgram(setups: CommandSetup[], args: string[]): Promise<void> {
  const program = new Command('bytescope')
    .description('Inspect, edit, slice and export binary files. With no command, FILEs open in the app.')
    .usage('[FILE...] | <command> [options]')
    .version(version)
    .showSuggestionAfterError(false)
    .configureOutput({ outputError: (text) => reportFailure(new Error(text.replace(/^error: /, '').trim())) })
    .exitOverride()
    .hook('preAction', (_program, command) => expectTextOptions(command))
  for (const setup of setups) setup(program)
  const reportGrowth = reportOnFiles()
  try {
    await program.parseAsync(withRawBytes(args), { from: 'user' })
    reportGrowth()
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2
    // A reader such as `head` that has seen enough is no failure.
    else if (errorCode(error) !== 'EPIPE') reportFailure(error)
  }
}
