import { readdirSync, readFileSync, truncateSync } from 'node:fs'
import { buffer } from 'node:stream/consumers'
import { expectAccessible } from '../support/accessibility'
import { expect, test, type App } from '../support/app'
import { startServer } from '../support/loopback'

const png = readFileSync('samples/sample.png')

const clipboardOf = (app: App) => app.electron.evaluate(({ clipboard }) => clipboard.readText())
const setClipboard = (app: App, text: string) =>
  app.electron.evaluate(({ clipboard }, text) => clipboard.writeText(text), text)

function dialogOf({ page }: App) {
  const dialog = page.getByRole('dialog')
  return Object.assign(dialog, { preview: dialog.getByRole('region', { name: 'Preview' }) })
}

test('the export dialog previews a form with its size, and writes it to a file or the clipboard', async ({
  launch,
  scratch,
}) => {
  const app = await launch([scratch.file('a.png', png)])
  const dialog = dialogOf(app)
  const forms = dialog.getByRole('listbox', { name: 'Form' })
  await app.ready()
  await app.select(0, 8)
  await app.command('file.export')
  await forms.selectOption('ihex')
  await dialog.getByLabel('Base address').fill('0xFFFFFFFF')
  await expect(dialog.getByRole('alert')).toContainText('would pass 0xFFFFFFFF')
  await expect(dialog.getByRole('button', { name: 'Export…' })).toBeDisabled()
  await dialog.getByLabel('Base address').fill('0x100')
  await expect(dialog.preview).toHaveText(':0801000089504E470D0A1A0A4E :00000001FF')
  await expect(dialog).toContainText('Result: 40 bytes')
  await expectAccessible(app)
  await app.answerSaveDialog(scratch.path('a.hex'))
  await dialog.getByRole('button', { name: 'Export…' }).click()
  await expect(app.messages).toContainText('Exported a.hex')
  expect(readFileSync(scratch.path('a.hex'), 'utf8')).toBe(':0801000089504E470D0A1A0A4E\n:00000001FF\n')

  await app.ready()
  await app.page.keyboard.press('ControlOrMeta+Shift+c')
  await forms.selectOption('data-url')
  await dialog.getByLabel('Range').selectOption({ index: 1 })
  await dialog.getByRole('button', { name: 'Copy', exact: true }).click()
  await expect.poll(() => clipboardOf(app)).toBe(`data:image/png;base64,${png.toString('base64')}`)
  await app.command('edit.copyAs.base64')
  await expect.poll(() => clipboardOf(app)).toBe('iVBORw0KGgo=')
})

test('past the limit the clipboard gives way to a file, whose export can be cancelled', async ({
  launch,
  scratch,
}) => {
  const path = scratch.file('large', 'x')
  truncateSync(path, 2 ** 32)
  const app = await launch([path])
  const dialog = dialogOf(app)
  await app.ready()
  await app.command('edit.copyAs')
  await dialog.getByRole('listbox').selectOption('numbers-csv')
  await expect(dialog).toContainText('The clipboard takes up to 16 MiB of text')
  await expect(dialog).toContainText(/Result: about [\d.]+ GiB/)
  await app.answerSaveDialog(scratch.path('large.csv'))
  await dialog.getByRole('button', { name: 'Export…' }).click()
  await expect(dialog).toBeHidden()
  await app.status.getByRole('button', { name: /Cancel.*Exporting/ }).click()
  await expect
    .poll(() => readdirSync(scratch.folder).filter((name) => !name.startsWith('user-data')))
    .toEqual(['large'])
})

test('cut, copy and paste, in both columns', async ({ launch, scratch }) => {
  const path = scratch.file('a.bin', Buffer.from('ab\0\xffef', 'latin1'))
  const app = await launch([path])
  const { keyboard } = app.page
  await app.ready()
  await app.answerQuestions('Change Length')
  await app.select(1, 3)
  await keyboard.press('ControlOrMeta+c')
  await expect.poll(() => clipboardOf(app)).toBe('62 00 FF')

  // Bytes that no text can hold survive a cut in the text column, and keys right after it wait their turn.
  for (const key of ['Tab', 'ControlOrMeta+x', 'ControlOrMeta+End', 'ControlOrMeta+v', '!'])
    await keyboard.press(key)
  await app.expectBytes(0, '61 65 66 62 00 FF 21')

  await setClipboard(app, 'cafe')
  await keyboard.press('ControlOrMeta+v')
  await app.expectBytes(7, '63 61 66 65')

  await keyboard.press('Tab')
  await app.select(0, 1)
  await setClipboard(app, 'deadbeef')
  await keyboard.press('ControlOrMeta+v')
  await app.expectBytes(0, 'DE AD BE EF 65 66')
  await expect(app.messages).toContainText('Read as hex, but it could also be base64')
  await app.messages.getByRole('button', { name: 'Change…' }).click()
  await dialogOf(app).getByLabel('Read as').selectOption('base64')
  await dialogOf(app).getByRole('button', { name: 'Paste', exact: true }).click()
  await app.expectBytes(0, '75 E6 9D 6D E7 9F 65 66')

  await app.goTo(0)
  await setClipboard(app, '00 11\n22 3')
  await keyboard.press('ControlOrMeta+v')
  await expect(app.messages).toContainText('Nothing was pasted. Line 2, column 4')
  await setClipboard(app, '{ 0x01, 2 }')
  await keyboard.press('ControlOrMeta+v')
  await app.expectBytes(0, '01 02 9D 6D')
  await app.save()
  expect(readFileSync(path).toString('hex')).toBe('01029d6de79f65666200ff2163616665')

  await app.electron.evaluate(
    ({ clipboard, nativeImage, ClipboardItem }, path) => {
      const image = nativeImage.createFromPath(path)
      return 'writeImage' in clipboard
        ? clipboard.writeImage(image)
        : clipboard.write([new ClipboardItem({ 'image/png': new Blob([image.toPNG()]) })])
    },
    scratch.file('picture.png', png),
  )
  await keyboard.press('ControlOrMeta+v')
  await expect(app.tabs).toHaveCount(2)
  await app.expectBytes(0, '89 50 4E 47')
})

test('the import dialog shows what it detected, points at a fault, and reads a file', async ({
  launch,
  scratch,
}) => {
  const app = await launch()
  const dialog = dialogOf(app)
  const field = dialog.getByRole('textbox', { name: 'Text to decode' })
  await app.command('file.import')
  await expect(field).toBeFocused()
  await field.fill('iVBORw0K\nGg*o=')
  await expect(dialog.getByRole('alert')).toContainText('Line 2, column 3: "*" is not a base64 character')
  await expect(dialog.getByRole('button', { name: 'Import' })).toBeDisabled()
  await expectAccessible(app)
  await dialog.getByRole('button', { name: 'Show' }).click()
  await app.page.keyboard.press('Delete')
  await expect(dialog.preview).toContainText('89 50 4E 47 0D 0A 1A 0A')
  await expect(dialog.getByLabel('Read as')).toContainText('Detected: base64')

  await field.fill('02f42280  474e5089 0a1a0a0d')
  await expect(dialog.getByRole('alert')).toContainText('nothing in it tells their byte order')
  await dialog.getByRole('radio', { name: 'Little-endian' }).check()
  await expect(dialog.preview).toContainText('89 50 4E 47 0D 0A 1A 0A')
  await field.focus()

  const large = Buffer.concat([png, Buffer.alloc(200_000, 5)])
  await setClipboard(app, large.toString('base64'))
  await app.page.keyboard.press('ControlOrMeta+v')
  await expect(dialog).toContainText('Text from the clipboard')
  await expect(dialog).toContainText(`(${large.length.toLocaleString('en')} bytes)`)

  await app.answerOpenDialog(
    scratch.file('logo.txt', Buffer.from(`\ufeff\\x${png.toString('hex')}\r\n`, 'utf16le')),
  )
  await dialog.getByRole('button', { name: 'A File…' }).click()
  await expect(dialog.getByLabel('Read as')).toContainText('Detected: bytea in hex form')
  await dialog.getByRole('button', { name: 'Import' }).click()
  await expect(app.tabs).toContainText(['logo.png'])
  await app.answerSaveDialog(scratch.path('logo.png'))
  await app.save()
  expect(readFileSync(scratch.path('logo.png')).equals(png)).toBe(true)
})

test('a URL opens in its charset, a download can be cancelled, and a range is sent in parts', async ({
  launch,
}) => {
  const received: string[] = []
  let slowIsOpen = false
  const server = await startServer(async (request, response) => {
    if (request.method === 'PUT') {
      received.push(`${request.url} ${(await buffer(request)).toString('hex')}`)
      response.writeHead(201).end()
    } else if (request.url === '/hello.txt') {
      response
        .writeHead(200, { 'content-type': 'text/plain; charset=KOI8-R' })
        .end(Buffer.from('f0d2c9d7c5d4', 'hex'))
    } else if (request.url === '/slow') {
      const timer = setInterval(() => response.write('x'), 10)
      slowIsOpen = true
      response.on('close', () => {
        clearInterval(timer)
        slowIsOpen = false
      })
    } else response.writeHead(404).end()
  })
  try {
    const app = await launch()
    const dialog = dialogOf(app)
    const submit = async (path: string) => {
      await dialog.getByLabel('Address').fill(server.url + path)
      await app.page.keyboard.press('Enter')
    }
    await app.command('file.openUrl')
    await submit('/nothing')
    await expect(dialog.getByRole('alert')).toContainText('it answered 404 Not Found')
    await expectAccessible(app)
    await submit('/slow')
    await expect.poll(() => slowIsOpen).toBe(true)
    await app.page.getByRole('button', { name: /Cancel.*Downloading/ }).click()
    await expect.poll(() => slowIsOpen).toBe(false)
    await app.command('file.openUrl')
    await submit('/hello.txt')
    await expect(app.tabs).toContainText(['hello.txt'])
    await expect(app.grid).toContainText('Привет')

    await app.ready()
    await app.select(1, 5)
    await app.command('file.sendToUrl')
    await dialog.getByLabel('Method').selectOption('PUT')
    await dialog.getByLabel('Parts of').fill('3')
    await submit('/up/{part}')
    await expect(app.messages).toContainText('Sent 5 bytes in 2 parts. The server answered 201 Created.')
    expect(received).toEqual(['/up/1 d2c9d7', '/up/2 c5d4'])
  } finally {
    server.close()
  }
})
