import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, test } from '../support/app'
import { invoke, nextWindow } from '../support/desktop'

test('the bridge refuses bad arguments, paths, other windows’ documents and strangers', async ({
  launch,
  scratch,
}) => {
  const unopened = scratch.file('unopened.bin', 'unopened')
  const app = await launch([scratch.file('mine.bin', 'mine')])
  await app.ready()
  const id = (await invoke(app, 'workspace.get', {})).activeId
  const read = { id, range: { offset: 0, length: 4 } }
  expect(await invoke(app, 'editing.read', read)).toHaveProperty('bytes')

  const badCalls = [
    ['editing.read', { id, range: { offset: 0, length: 2 ** 20 + 1 } }],
    ['editing.read', { id, range: { offset: -1, length: 4 } }],
    ['editing.read', { id, range: { offset: 0.5, length: 4 } }],
    ['editing.read', { ...read, id: String(id) }],
    ['editing.read', null],
    ['opening.choose', { path: unopened }],
    ['opening.sample', { sample: '../../LICENSE' }],
    ['opening.openRecent', { id: unopened }],
    ['constructor', {}],
    [42, {}],
  ]
  for (const [name, args] of badCalls) expect(await invoke(app, name, args), String(name)).toMatch(/^Refused/)
  expect(await invoke(app, 'opening.openRecent', { id: 99 })).toContain('not in the recent list')
  expect(await invoke(app, 'opening.fromFolder', { offer: 1, indexes: [0] })).toContain('not offered')
  await app.page.evaluate((path) => {
    window.bytescope.openDropped([Object.assign(new File([], path), { path })])
  }, unopened)

  const second = await nextWindow(app, () => app.command('window.new'))
  expect(await invoke(second, 'editing.read', read)).toBe('That document is not open in this window.')

  // A window that is not one of ours, even with our preload script.
  const fromStranger = await app.electron.evaluate(async ({ BrowserWindow }, preload) => {
    const { webContents } = new BrowserWindow({ show: false, webPreferences: { preload } })
    await webContents.loadURL('data:text/html,stranger')
    return webContents.executeJavaScript(`window.bytescope.invoke(1, 'workspace.get', {})`)
  }, resolve('out/preload/index.cjs'))
  expect(fromStranger.error.message).toContain('did not come from a Bytescope window')
  await expect(app.tabs).toHaveCount(1)

  // One of ours, but showing another page.
  await (
    await app.electron.browserWindow(second.page)
  ).evaluate((window) => window.loadURL('data:text/html,other'))
  expect(await invoke(second, 'workspace.get', {})).toContain('did not come from a Bytescope window')
})

test('the page has no Node, network, navigation, new windows or permissions', async ({ launch }) => {
  const requests: string[] = []
  const server = createServer((request, response) => response.end(String(requests.push(request.url!))))
  await once(server.listen(0, '127.0.0.1').unref(), 'listening')
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`
  const app = await launch()
  expect(app.page.url()).toBe('bytescope-page://app/index.html')

  const outcomes = await app.page.evaluate(
    async ([url, fileUrl]) => {
      const outcome = (work: Promise<unknown>) =>
        work.then(
          () => 'allowed',
          () => 'refused',
        )
      const load = (tag: string, src: string) =>
        outcome(
          new Promise((onload, onerror) =>
            document.body.append(Object.assign(document.createElement(tag), { onload, onerror, src })),
          ),
        )
      document.body.append(Object.assign(document.createElement('script'), { text: 'window.inline = true' }))
      return {
        node: 'require' in window || 'process' in window ? 'allowed' : 'refused',
        inlineScript: 'inline' in window ? 'allowed' : 'refused',
        // From a timer, since the debugger that runs this is itself exempt.
        eval: await outcome(new Promise((resolve) => setTimeout(resolve)).then(() => eval('1'))),
        fetch: await outcome(fetch(url, { mode: 'no-cors' })),
        image: await load('img', url),
        localImage: await load('img', fileUrl),
        script: await load('script', url),
        blobScript: await load('script', URL.createObjectURL(new Blob(['1'], { type: 'text/javascript' }))),
        popup: window.open(url) ? 'allowed' : 'refused',
        notifications: (await Notification.requestPermission()) === 'granted' ? 'allowed' : 'refused',
        clipboardRead: await outcome(navigator.clipboard.readText()),
      }
    },
    [url, pathToFileURL(resolve('samples/sample.png')).href],
  )
  expect(Object.entries(outcomes).filter(([, outcome]) => outcome !== 'refused')).toEqual([])

  const paths = ['index.html', 'licenses.md', 'assets/..%2f..%2fmain%2findex.cjs', '../main/index.cjs']
  const served = await app.electron.evaluate(async ({ BrowserWindow }, paths) => {
    const window = new BrowserWindow({ show: false })
    const loaded: string[] = []
    for (const path of paths)
      await window.loadURL(`bytescope-page://app/${path}`).then(
        () => loaded.push(path),
        () => undefined,
      )
    window.destroy()
    return loaded
  }, paths)
  expect(served).toEqual(['index.html'])

  const prevented = await app.electron.evaluate(({ BrowserWindow }, url) => {
    const { webContents } = BrowserWindow.getAllWindows()[0]
    void webContents.executeJavaScript(`location.href = '${url}'`)
    return new Promise((resolve) =>
      webContents.once('will-frame-navigate', (event) => resolve(event.defaultPrevented)),
    )
  }, url)
  expect(prevented).toBe(true)
  await expect.poll(() => app.electron.windows().length).toBe(1)
  expect(requests).toEqual([])
  server.close()
})

test('opening files asks nothing of the network, and breaks no page policy', async ({ launch, scratch }) => {
  const netLog = scratch.path('net.json')
  const app = await launch([resolve('samples/sample.png')], { flags: [`--log-net-log=${netLog}`] })
  await expect(app.page.getByText('IHDR').first()).toBeVisible()
  await app.electron.close()
  const { constants, events } = JSON.parse(readFileSync(netLog, 'utf8'))
  const outgoing = ['REQUEST_ALIVE', 'HOST_RESOLVER_MANAGER_REQUEST', 'TCP_CONNECT'].map(
    (name) => constants.logEventTypes[name],
  )
  expect(outgoing).not.toContain(undefined)
  expect(events.filter(({ type }) => outgoing.includes(type))).toEqual([])
  expect(existsSync(scratch.path('user-data/logs/errors.log'))).toBe(false)
})

test('an unexpected error is logged and shown, and the documents stay open', async ({ launch, scratch }) => {
  const app = await launch([scratch.file('edited.bin', 'abc')])
  await app.ready()
  await app.page.keyboard.type('ff')
  await app.electron.evaluate(() => {
    setTimeout(() => {
      throw new Error('thrown in main')
    })
    void Promise.reject(new Error('rejected in main'))
  })
  await app.page.evaluate(() => void setTimeout(() => reportError(new Error('thrown in the page'))))
  for (const text of ['thrown in main', 'rejected in main', 'thrown in the page']) {
    await expect(app.messages).toContainText(`Something went wrong: ${text}`)
    await expect.poll(() => readFileSync(scratch.path('user-data/logs/errors.log'), 'utf8')).toContain(text)
  }
  expect(app.pageErrors.splice(0)).toEqual(['thrown in the page'])
  await app.page.keyboard.type('ee')
  await app.expectBytes(0, 'FF EE 63')
})
