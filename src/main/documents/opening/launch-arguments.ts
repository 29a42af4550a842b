import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'

/** macOS may add this process serial number when Finder starts an app. */
const serialNumber = /^-psn_\d+_\d+$/

function toPath(argument: string, folder: string): string {
  if (!/^file:\//i.test(argument)) return resolve(folder, argument)
  try {
    return fileURLToPath(argument)
  } catch {
    // It names another host, or is malformed. Opening it as it stands gives the message.
    return argument
  }
}

export interface Launch {
  /** Absolute. */
  paths: string[]
  /** The arguments that are for Electron itself. */
  runtimeArgs: string[]
}

/**
 * `--name` is a switch for Chromium, unless it follows `--` or such a file exists. Where Electron was given the
 * app's folder, that is the first plain argument.
 */
export function parseLaunch(args: string[], folder: string, namesAppFirst: boolean): Launch {
  const end = args.includes('--') ? args.indexOf('--') : args.length
  const isSwitch = (argument: string): boolean =>
    (argument.startsWith('--') || serialNumber.test(argument)) && !existsSync(resolve(folder, argument))
  const plain = [...args.slice(0, end).filter((argument) => !isSwitch(argument)), ...args.slice(end + 1)]
  const app = plain.splice(0, namesAppFirst ? 1 : 0)
  return {
    paths: plain.filter((argument) => argument !== '').map((argument) => toPath(argument, folder)),
    runtimeArgs: [...args.slice(0, end).filter(isSwitch), ...app],
  }
}
