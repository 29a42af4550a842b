import { readdirSync, readFileSync, truncateSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { gzipSync } from 'node:zlib'
import { expectAccessible } from '../support/accessibility'
import { expect, test, type App } from '../support/app'
import { join, le32, makeGif, makeJpeg, makeWav, makeZip, waveFormat } from '../support/formats'
import { makeBmp, makeFlac } from '../support/media'
import { seededRandom } from '../support/random'

const badge = (app: App) => app.page.locator('.format-badge')
const preview = (app: App) => app.page.getByRole('region', { name: 'Media preview' })

/** Chromium keeps what it has played, so a revoked blob URL cannot be told by trying it. */
async function watchRevocations(app: App) {
  await app.page.evaluate(() => {
    const revoke = URL.revokeObjectURL
    globalThis.revoked = []
    URL.revokeObjectURL = (url) => {
      globalThis.revoked.push(url)
      revoke(url)
    }
  })
  return (): Promise<string[]> => app.page.evaluate(() => globalThis.revoked)
}

const statusOf = (app: App, url: string) =>
  app.electron.evaluate(
    async ({ net }, url) => (await net.fetch(url, { headers: { range: 'bytes=0-3' } })).status,
    url,
  )

test('a file is named with its evidence, a parser can be forced, and the name follows edits', async ({
  launch,
  scratch,
}) => {
  const app = await launch([scratch.file('photo.png', makeJpeg())])
  await expect(badge(app)).toHaveText('JPEG image, 64 × 48, baseline')
  await badge(app).click()
  const dialog = app.page.getByRole('dialog', { name: 'File Format' })
  await expect(dialog).toContainText('image/jpeg')
  await expect(dialog).toContainText('FF D8')
  await expect(dialog).toContainText('The extension .png says PNG image')
  await expectAccessible(app)
  await dialog.getByLabel('Parse as').selectOption('gif')
  await expect(app.page.getByText('A GIF starts with').first()).toBeAttached()
  await dialog.getByLabel('Parse as').selectOption({ index: 0 })
  await app.page.keyboard.press('Escape')

  await app.ready()
  await app.page.keyboard.type('00')
  await expect(badge(app)).not.toContainText('JPEG')
  await app.command('edit.undo')
  await expect(badge(app)).toContainText('JPEG image')
})

test('a long list of records is counted to its end, and the cursor finds its field there', async ({
  launch,
  scratch,
}) => {
  const gif = makeGif({ width: 1, height: 1, frames: 3000 })
  const app = await launch([scratch.file('long.gif', gif)])
  await expect(app.page.getByRole('treeitem').first()).toHaveAttribute('aria-setsize', '6004')
  await app.goTo(gif.length - 1)
  await expect(app.page.getByRole('treeitem', { name: 'Trailer' })).toBeVisible()
})

test('Fix restores a mangled file, whose preview follows edits and revokes its old URL', async ({
  launch,
  scratch,
}) => {
  const gif = makeGif()
  const path = scratch.file('logo', gif.toString('base64'))
  const app = await launch([path])
  await expect(
    app.page.getByRole('button', { name: 'This is a GIF image that was saved as base64.' }),
  ).toBeVisible()
  await app.page.getByRole('button', { name: /Restore the original/ }).click()
  const image = preview(app).locator('img')
  await expect(image).toHaveJSProperty('naturalWidth', 30)
  await app.save()
  expect(readFileSync(path)).toEqual(gif)
  await expectAccessible(app)

  const url = (await image.getAttribute('src'))!
  expect(url).toMatch(/^blob:/)
  const revoked = await watchRevocations(app)
  await app.goTo(6)
  await app.page.keyboard.type('28')
  await expect(image).toHaveJSProperty('naturalWidth', 40)
  expect(await revoked()).toContain(url)
})

test('SVG and HTML run no script and load nothing', async ({ launch, scratch }) => {
  const requests: string[] = []
  const server = createServer((request, response) => response.end(String(requests.push(request.url!))))
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve))
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
  const payload = `<script>top.ran = true; fetch("${origin}/script")</script><style>@import "${origin}/style";</style>`
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20" onload="top.ran = true">${payload}<image href="${origin}/image" width="9" height="9"/></svg>`
  try {
    const app = await launch([
      scratch.file('a.html', `<!DOCTYPE html>${payload}<img src="${origin}/img">`),
      scratch.file('a.svg', svg),
    ])
    await app.tabs.filter({ hasText: 'a.svg' }).click()
    await expect(preview(app).locator('img')).toHaveJSProperty('naturalWidth', 40)
    await app.tabs.filter({ hasText: 'a.html' }).click()
    await expect(badge(app)).toContainText('HTML document')
    await expect(preview(app)).toHaveCount(0)
    expect([await app.page.evaluate(() => globalThis.ran), requests]).toEqual([undefined, []])
  } finally {
    server.close()
  }
})

test('small audio plays from a blob, and large audio is streamed by range until its tab is left', async ({
  launch,
  scratch,
}) => {
  const size = 1_600_000_000
  const long = scratch.file(
    'long.wav',
    join('RIFF', le32(size + 36), 'WAVE', waveFormat(), 'data', le32(size)),
  )
  truncateSync(long, size + 44)
  const app = await launch([
    scratch.file('short.wav', makeWav()),
    scratch.file('broken.mp4', join('\0\0\0\x10ftypisom\0\0\0\0')),
    long,
  ])
  const audio = preview(app).locator('audio[controls]')
  await app.tabs.filter({ hasText: 'long.wav' }).click()
  await expect(audio).toHaveJSProperty('duration', 100_000)
  const reached = await audio.evaluate((player: HTMLAudioElement) => {
    player.currentTime = 90_000
    return new Promise((resolve) => (player.onseeked = () => resolve(player.currentTime)))
  })
  expect(reached).toBe(90_000)
  const streamUrl = (await audio.getAttribute('src'))!
  expect(streamUrl).toMatch(/^bytescope:/)
  expect(await statusOf(app, streamUrl)).toBe(206)

  await app.tabs.filter({ hasText: 'short.wav' }).click()
  await expect(audio).toHaveJSProperty('duration', 0.25)
  const blobUrl = (await audio.getAttribute('src'))!
  const revoked = await watchRevocations(app)
  await app.tabs.filter({ hasText: 'broken.mp4' }).click()
  await expect(preview(app)).toContainText('This video cannot be played')
  expect(await revoked()).toContain(blobUrl)
  await expect.poll(() => statusOf(app, streamUrl)).toBe(404)
})

test('a picture or a sound that has a tree keeps its preview', async ({ launch, scratch }) => {
  const app = await launch([scratch.file('a.flac', makeFlac()), scratch.file('a.bmp', makeBmp())])
  await app.tabs.filter({ hasText: 'a.bmp' }).click()
  await expect(badge(app)).toHaveText('BMP image, 32 × 30, 24-bit')
  await expect(preview(app).locator('img')).toHaveJSProperty('naturalWidth', 32)
  await app.tabs.filter({ hasText: 'a.flac' }).click()
  await expect(badge(app)).toContainText('44100 Hz, mono')
  await expect(preview(app).locator('audio[controls]')).toHaveJSProperty('readyState', 4)
})

test('embedded files are listed, extracted and opened, down to an entry and its inflated data', async ({
  launch,
  scratch,
}) => {
  const [jpeg, zip] = [
    makeJpeg(),
    makeZip({ 'note.gz': gzipSync('hello'.repeat(9)), pad: 'x' }, { method: 0 }),
  ]
  const app = await launch([scratch.file('dump.bin', join(seededRandom(1).bytes(256), jpeg, 'gap', zip))])
  await app.command('carving.scan')
  const rows = app.page.getByRole('listbox', { name: 'Embedded files' }).getByRole('option')
  await expect(rows).toHaveText([/^0x100.*JPEG image/, /ZIP archive/, /gzip data/])
  await expectAccessible(app)

  await app.answerOpenDialog(scratch.path('out'))
  await app.page.getByRole('button', { name: 'Extract All…' }).click()
  await expect(app.messages).toContainText('Extracted 3 files')
  expect(
    readdirSync(scratch.path('out'))
      .sort()
      .slice(0, 2)
      .map((name) => readFileSync(scratch.path(`out/${name}`))),
  ).toEqual([jpeg, zip])

  await rows.nth(1).dblclick()
  await expect(badge(app)).toContainText('ZIP archive, 2 entries')
  await app.page.getByRole('treeitem', { name: /^note\.gz/ }).click({ button: 'right' })
  await app.page.getByRole('menuitem', { name: 'Open entry' }).click()
  await expect(badge(app)).toContainText('gzip data, 45 bytes inflated')
  await app.page.getByRole('button', { name: 'Actions for this file' }).click()
  await app.page.getByRole('menuitem', { name: 'Open inflated' }).click()
  await app.expectBytes(0, '68 65 6C 6C 6F')
})
