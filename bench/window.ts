import { join, resolve } from 'node:path'
import { _electron, type ElectronApplication, type Page } from '@playwright/test'
import { findRuntime, sandboxFlags } from '../scripts/setup/runtime.js'

export const bytesOnScreen = '.hex-grid[aria-busy="false"]'

export function electronCommand(
  userData: string,
  args: string[],
): { executablePath: string; args: string[] } {
  const runtime = findRuntime()
  if (!runtime) throw new Error('Electron is not set up.')
  return {
    executablePath: runtime.executable,
    args: [...sandboxFlags(), `--user-data-dir=${userData}`, ...args],
  }
}

let launches = 0

/** Runs `use` on a new app that shows `file` and has finished checking it. */
export async function withWindow<Result>(
  folder: string,
  file: string,
  flags: string[],
  use: (page: Page, electron: ElectronApplication) => Promise<Result>,
): Promise<Result> {
  const electron = await _electron.launch(
    electronCommand(join(folder, `window-${++launches}`), [...flags, resolve('.'), file]),
  )
  try {
    const page = await electron.firstWindow()
    await page.locator('.problems[aria-busy="false"]').waitFor()
    return await use(page, electron)
  } finally {
    await electron.close()
  }
}
