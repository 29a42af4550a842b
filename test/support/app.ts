import { resolve } from 'node:path'
import { _electron, test as base, expect, type ElectronApplication, type Page } from '@playwright/test'
import { findRuntime, sandboxFlags } from '../../scripts/setup/runtime.js'
import { makeScratch, type Scratch } from './scratch'

export { expect }

export interface LaunchOptions {
  userData: string
  flags?: string[]
  env?: Record<string, string>
  cwd?: string
}

/**
 * V8's inspector holds the result of a plain function weakly until the main process next runs its microtasks, and a
 * garbage collection in between fails the call. The result of an async function is reachable until it is delivered.
 */
function evaluateAsAsync(electron: ElectronApplication) {
  const evaluate = electron.evaluate.bind(electron)
  electron.evaluate = (work, argument) =>
    evaluate(new Function('...given', `return (async () => (${work})(...given))()`), argument)
}

/** Real Electron running the built app. Only the system's own dialogs are answered from the test. */
export class App {
  /** Uncaught errors of the page, which fail the test. */
  readonly pageErrors: string[] = []
  private ended = false

  constructor(
    readonly electron: ElectronApplication,
    readonly page: Page,
  ) {
    electron.once('close', () => (this.ended = true))
    page.on('pageerror', (error) => this.pageErrors.push(error.message))
  }

  static async launch(files: string[], { userData, flags = [], env, cwd }: LaunchOptions) {
    const electron = await _electron.launch({
      executablePath: findRuntime()!.executable,
      args: [...sandboxFlags(), `--user-data-dir=${userData}`, ...flags, resolve('.'), ...files],
      env: { ...(process.env as Record<string, string>), BYTESCOPE_STATE_DIR: `${userData}-state`, ...env },
      cwd,
      colorScheme: null,
    })
    evaluateAsAsync(electron)
    const app = new App(electron, await electron.firstWindow())
    await app.page.locator('.shell').waitFor()
    return app
  }

  get grid() {
    return this.page.locator('.hex-grid').first()
  }

  get status() {
    return this.page.locator('.status-bar')
  }

  get messages() {
    return this.page.locator('.messages')
  }

  get tabs() {
    return this.page.getByRole('tablist', { name: 'Documents' }).getByRole('tab')
  }

  /** The hex cell of a byte that is on screen. */
  async byteAt(offset: number) {
    return this.grid.evaluate((grid, offset) => {
      const row = [...grid.querySelectorAll<HTMLElement>('[data-offset]')]
        .filter((candidate) => Number(candidate.dataset.offset) <= offset)
        .sort((a, b) => Number(b.dataset.offset) - Number(a.dataset.offset))[0]
      const cells = row?.querySelector('.hex')?.textContent?.replace(/\s/g, '') ?? ''
      const index = offset - Number(row?.dataset.offset)
      return cells.slice(2 * index, 2 * index + 2)
    }, offset)
  }

  /** Waits until the grid shows these bytes, given as "89 50 4E". */
  async expectBytes(offset: number, hex: string) {
    const read = async () =>
      (await Promise.all(hex.split(' ').map((_, index) => this.byteAt(offset + index)))).join(' ')
    await expect.poll(read).toBe(hex)
  }

  /** Waits until the grid has the keyboard and has drawn its bytes. */
  async ready() {
    await expect(this.page.locator('.hex-grid:focus-within[aria-busy="false"]')).toBeVisible()
  }

  /** Clicks an entry of the native menus by its command id, once it is enabled. */
  async command(id: string) {
    const click = () =>
      this.electron.evaluate(({ Menu }, id) => {
        const item = Menu.getApplicationMenu()?.getMenuItemById(id)
        if (item?.enabled) item.click()
        return item?.enabled ?? 'missing'
      }, id)
    await expect.poll(click, { message: `the menu entry ${id}` }).toBe(true)
  }

  async goTo(expression: string | number) {
    await this.page.keyboard.press('ControlOrMeta+g')
    await this.page.getByRole('dialog', { name: 'Go To' }).getByRole('textbox').fill(String(expression))
    await this.page.keyboard.press('Enter')
    await this.ready()
  }

  async select(offset: number, length: number) {
    await this.command('selection.range')
    await this.page.getByRole('textbox', { name: 'Start' }).fill(String(offset))
    await this.page.getByRole('textbox', { name: 'Length' }).fill(String(length))
    await this.page.keyboard.press('Enter')
    await this.ready()
  }

  /** Presses Save and waits until the title shows no unsaved edits. */
  async save() {
    await expect.poll(() => this.title()).toContain('●')
    await this.page.keyboard.press('ControlOrMeta+s')
    await expect.poll(() => this.title()).not.toContain('●')
  }

  title() {
    return this.electron.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].getTitle())
  }

  async answerOpenDialog(...filePaths: string[]) {
    await this.electron.evaluate(({ dialog }, filePaths) => {
      dialog.showOpenDialog = async () => ({ canceled: false, filePaths })
    }, filePaths)
  }

  async answerSaveDialog(filePath: string) {
    await this.electron.evaluate(({ dialog }, filePath) => {
      dialog.showSaveDialog = async () => ({ canceled: false, filePath })
    }, filePath)
  }

  /** Answers every question with the button of this label. `questions()` lists what was asked. */
  async answerQuestions(label: string) {
    await this.electron.evaluate(({ dialog }, label) => {
      dialog.showMessageBox = (async (...args) => {
        const { message, buttons } = args.at(-1)
        ;(globalThis.questions ??= []).push(message)
        if (!buttons.includes(label)) throw new Error(`"${message}" has no button ${label}.`)
        return { response: buttons.indexOf(label), checkboxChecked: false }
      }) as typeof dialog.showMessageBox
    }, label)
  }

  questions(): Promise<string[]> {
    return this.electron.evaluate(() => globalThis.questions ?? [])
  }

  async setTheme(theme: 'light' | 'dark') {
    await this.electron.evaluate(({ nativeTheme }, theme) => void (nativeTheme.themeSource = theme), theme)
    await this.page.waitForFunction((theme) => matchMedia(`(prefers-color-scheme: ${theme})`).matches, theme)
  }

  async resize(width: number, height: number) {
    await this.electron.evaluate(
      ({ BrowserWindow }, size) => BrowserWindow.getAllWindows()[0].setContentSize(size.width, size.height),
      { width, height },
    )
    await this.page.waitForFunction((width) => Math.abs(innerWidth - width) <= 1, width)
  }

  /** Ends the app as a crash would, with no question and no clean-up. */
  async kill() {
    if (this.ended) return
    const exited = new Promise((resolve) => this.electron.once('close', resolve))
    this.electron.process().kill('SIGKILL')
    await exited
  }
}

interface Fixtures {
  scratch: Scratch
  /** Launches of one test share a user-data folder. */
  launch: (files?: string[], options?: Partial<LaunchOptions>) => Promise<App>
}

export const test = base.extend<Fixtures>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  scratch: async ({}, use) => {
    const scratch = makeScratch()
    await use(scratch)
    scratch.remove()
  },
  launch: async ({ scratch }, use) => {
    const apps: App[] = []
    await use(async (files = [], options) => {
      apps.push(await App.launch(files, { userData: scratch.path('user-data'), ...options }))
      return apps.at(-1)!
    })
    for (const app of apps) await app.kill()
    expect(apps.flatMap((app) => app.pageErrors)).toEqual([])
  },
})
