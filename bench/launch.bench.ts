import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, truncateSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { createInterface } from 'node:readline'
import { GiB, median, MiB, writeRandomFile, type Bench } from './harness'
import { bytesOnScreen, electronCommand, withWindow } from './window'

/** An app that runs `code`, and prints a line at the end of the first frame that shows `selector`. */
function timedApp(folder: string, selector: string, code: string): string {
  const wait = `new Promise((done) => { const look = () => document.querySelector(${JSON.stringify(selector)})
    ? setTimeout(done) : requestAnimationFrame(look); requestAnimationFrame(look) })`
  const probe = `const { app, BrowserWindow } = require('electron')
    app.once('web-contents-created', (_event, contents) => contents.once('dom-ready', async () => {
      await contents.mainFrame.executeJavaScript(${JSON.stringify(wait)})
      console.log('shown')
    }))`
  mkdirSync(folder)
  writeFileSync(
    join(folder, 'package.json'),
    JSON.stringify({ name: 'timed', version: '1.0.0', main: 'main.cjs' }),
  )
  writeFileSync(join(folder, 'main.cjs'), `${probe};\n${code}`)
  writeFileSync(join(folder, 'index.html'), '<p>Hello</p>')
  return folder
}

async function timeLaunch(app: string, files: string[]): Promise<number> {
  const { executablePath, args } = electronCommand(join(app, 'user-data'), [app, ...files])
  const start = performance.now()
  const child = spawn(executablePath, args, { stdio: ['ignore', 'pipe', 'ignore'], timeout: 60_000 })
  const exited = once(child, 'exit')
  for await (const line of createInterface(child.stdout)) {
    if (line !== 'shown') continue
    const time = performance.now() - start
    // Caches that a first launch leaves for the next are written a moment later.
    await new Promise((resolve) => setTimeout(resolve, 500))
    child.kill()
    await exited
    return time
  }
  throw new Error('The window never showed its content.')
}

function sparseFile(path: string, size: number): string {
  writeRandomFile(path, MiB)
  truncateSync(path, size)
  return path
}

/** Drags the scrollbar from top to bottom, waiting for the bytes at each of 1,000 stops. Gives MiB over all processes. */
const memoryAfterScrolling = (folder: string, file: string, scroll: boolean): Promise<number> =>
  withWindow(folder, file, [], async (page, electron) => {
    const bar = await page.locator('.hex-grid .row-scrollbar').boundingBox()
    if (!bar) throw new Error('The grid has no scrollbar.')
    await page.mouse.move(bar.x + 5, bar.y + 14)
    await page.mouse.down()
    for (let stop = 1; scroll && stop <= 1000; stop++) {
      await page.mouse.move(bar.x + 5, bar.y + 14 + ((bar.height - 28) * stop) / 1000)
      await page.waitForFunction((selector) => document.querySelector(selector) !== null, bytesOnScreen)
    }
    await page.mouse.up()
    await page.waitForTimeout(2000)
    const metrics = await electron.evaluate(({ app }) => app.getAppMetrics())
    return metrics.reduce((sum, { memory }) => sum + memory.workingSetSize, 0) / 1024
  })

export default async function launch({ folder, report }: Bench): Promise<void> {
  // With a spell-checker language set, Chromium would go to the network for its dictionary.
  const bareWindow = `app.whenReady().then(() => {
    require('electron').session.defaultSession.setSpellCheckerLanguages([])
    new BrowserWindow({ width: 1280, height: 800, webPreferences: { spellcheck: false } }).loadFile(__dirname + '/index.html')
  })`
  const bare = timedApp(join(folder, 'bare'), 'p', bareWindow)
  const ours = timedApp(
    join(folder, 'ours'),
    bytesOnScreen,
    `require(${JSON.stringify(resolve('out/main/index.cjs'))})`,
  )
  const launches: [string, string[]][] = [
    [bare, []],
    [ours, [writeRandomFile(join(folder, 'gib'), GiB)]],
    [ours, [writeRandomFile(join(folder, 'kib'), 1024)]],
    [ours, [sparseFile(join(folder, 'tib'), 1024 * GiB)]],
  ]
  const times = launches.map((): number[] => [])
  for (let round = 0; round < 11; round++) {
    for (const [index, [app, files]] of launches.entries()) times[index].push(await timeLaunch(app, files))
  }
  const [bareTime, gib, kib, tib] = times.map((all) => median(all.slice(2)))
  report({
    name: 'Launch to first bytes, 1 GiB',
    ours: gib,
    reference: bareTime,
    against: 'a bare Electron window',
    unit: 'ms',
    atMost: { ratio: 1.3 },
  })
  report({
    name: 'Launch to first bytes, 1 TiB',
    ours: tib,
    reference: kib,
    against: '1 KiB',
    unit: 'ms',
    atMost: { ratio: 1.2 },
  })

  const tenGiB = join(folder, 'gib')
  truncateSync(tenGiB, 10 * GiB)
  report({
    name: 'Memory of all processes after scrolling through 10 GiB',
    ours: await memoryAfterScrolling(folder, tenGiB, true),
    reference: await memoryAfterScrolling(folder, writeRandomFile(join(folder, 'mib'), MiB), false),
    against: '1 MiB, at rest',
    unit: 'MiB',
    atMost: { more: 64 },
  })
}
