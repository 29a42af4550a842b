import { expectAccessible } from '../support/accessibility'
import { expect, test, type App } from '../support/app'
import { KiB, noise } from '../support/analysis'
import { abcDigests } from '../support/digests'
import { writeHugeFile } from '../support/huge-file'

async function openPanel(app: App, name: string) {
  await app.command(`panel.${name.toLowerCase()}`)
  return app.page.getByRole('tabpanel', { name })
}

test('hashes a selection to the published digests, and checks a pasted one', async ({ launch, scratch }) => {
  const app = await launch([scratch.file('letters.bin', '-abc-')])
  await app.ready()
  await app.select(1, 3)
  const panel = await openPanel(app, 'Hashes')
  await expect(panel.locator('.digest')).toHaveText(Object.values(abcDigests))
  await panel.getByLabel('Digest to check').fill(`${abcDigests['sha3-256'].toUpperCase()}  abc.txt`)
  await expect(panel.getByRole('status')).toHaveText('Matches SHA3-256.')
  await expectAccessible(app)
  await panel.getByLabel('Bytes to hash').selectOption({ index: 1 })
  await expect(panel.getByRole('status')).toHaveText('Does not match SHA-256 or SHA3-256 or BLAKE3.')
})

test('strings, entropy and the map lead to their bytes, and follow edits', async ({ launch, scratch }) => {
  const bytes = Buffer.concat([Buffer.alloc(64 * KiB), noise(64 * KiB - 18).map((byte) => byte | 0xf8)])
  bytes.write('Wide one', 0x100, 'utf16le')
  const app = await launch([
    scratch.file('mixed.bin', Buffer.concat([bytes, Buffer.from('the <b>last</b> é')])),
  ])
  const { page } = app
  await app.ready()

  const strings = await openPanel(app, 'Strings')
  await expect(strings.getByRole('option')).toHaveText([/0x100UTF-16 LEWide one/, /UTF-8the <b>last<\/b> é/])
  await strings.getByLabel('Filter strings').fill('WIDE')
  await expect(strings.getByRole('status')).toHaveText('1 string')
  await strings.getByRole('option').click()
  await expect(app.status).toContainText('16 bytes selected')
  await app.goTo(0x100)
  await page.keyboard.type('48')
  await expect(strings).toContainText('No string contains that')
  await expect(page.locator('.map-marks .edits')).toHaveAttribute('d', /^M0 0h/)

  const entropy = await openPanel(app, 'Entropy')
  const plot = entropy.getByRole('slider', { name: 'Entropy plot' })
  await expect(entropy.getByRole('status')).toHaveText(/^128 KiB, 2\.50\d bits a byte$/)
  await expectAccessible(app)
  await plot.press('End')
  await plot.press('Enter')
  await expect(app.status).toContainText('0x1FF80')
  await plot.press('+')
  await expect(entropy.getByRole('status')).toHaveText(/^32 KiB, 3\.0\d\d bits a byte$/)
  await entropy.getByRole('button', { name: 'Whole File' }).click()
  await expect(entropy.getByRole('status')).toContainText('128 KiB')
  const histogram = entropy.getByRole('slider', { name: 'Byte histogram' })
  await histogram.press('Home')
  for (let step = 0; step < 7; step++) await histogram.press('PageDown')
  await histogram.press('ArrowLeft')
  await expect(histogram).toHaveAttribute('aria-valuetext', /^Byte 6F \(o\): 1 time/)
  await histogram.press('Enter')
  await expect(app.status).toContainText('0x10A')

  const track = page.locator('.file-map .track')
  await track.click({ position: { x: 8, y: (await track.boundingBox())!.height * 0.76 } })
  await expect(app.status).toContainText(/0x18[\dA-F]{3}\b/)
  await app.command('map.class')
  await expect(page.getByRole('button', { name: 'File map of byte classes' })).toBeVisible()
})

test('a terabyte is sampled, is read only when asked, and every read can be stopped', async ({
  launch,
  scratch,
}) => {
  test.skip(process.platform === 'win32', 'Files are not sparse by default.')
  const path = writeHugeFile(scratch.path('huge.bin'), { head: 'a string at the start' })
  const app = await launch([path])
  await app.ready()
  await expect(app.page.getByRole('button', { name: /File map.*sampled from 1 MiB of 1 TiB/ })).toBeVisible()

  for (const [name, button, task, afterwards] of [
    ['Entropy', 'Read Every Byte', 'Measuring entropy', 'Sampled: 4 MiB of 1 TiB'],
    ['Hashes', 'Compute', 'Hashing', 'Compute'],
    ['Strings', 'List Strings', 'Finding strings', 'Stopped after'],
  ]) {
    const panel = await openPanel(app, name)
    await panel.getByRole('button', { name: button }).click()
    await app.status.getByRole('button', { name: `Cancel: ${task}` }).click()
    await expect(app.status.getByRole('progressbar')).toHaveCount(0)
    await expect(panel).toContainText(afterwards)
  }

  await app.goTo(2 ** 39)
  await app.page.keyboard.type('41')
  await app.command('compare.saved')
  const view = app.page.getByRole('region', { name: 'Comparison' })
  await expect(view.getByRole('option')).toHaveText([/A 0x8000000000.*1 byte changed/])
  await expect(view.locator('.hex .changed')).toHaveText(['00', '41'])
  await app.command('edit.undo')
  await expect(view.getByRole('status')).toContainText('No differences')
})

test('compares two documents side by side, and steps through the differences', async ({
  launch,
  scratch,
}) => {
  const a = noise(300 * KiB)
  const b = Buffer.concat([a.subarray(0, 9), Buffer.from('new'), a.subarray(9, 0x30000), a.subarray(0x30010)])
  const app = await launch([scratch.file('a.bin', a)])
  const { page } = app
  await app.ready()
  await app.answerOpenDialog(scratch.file('b.bin', b))
  await app.command('compare.with')
  await page.getByRole('button', { name: 'Compare', exact: true }).click()

  const view = page.getByRole('region', { name: 'Comparison' })
  await expect(view.getByRole('option')).toHaveText([/3 bytes inserted/, /16 bytes deleted/])
  await expect(view.getByRole('status')).toHaveText('1 of 2 differences.')
  await expect(view.locator('.side-b .text .extra')).toHaveText('new')
  await expectAccessible(app)

  await page.keyboard.press('PageDown')
  await expect(view.locator('.extra')).toHaveCount(0)
  const [left, right] = await Promise.all(
    ['a', 'b'].map((side) => view.locator(`.side-${side} .hex`).allTextContents()),
  )
  expect(left).toEqual(right)
  await page.keyboard.press('Shift+F7')
  await expect(view.locator('.side-b .text .extra')).toHaveText('new')
  await page.keyboard.press('F7')
  await expect(view.getByRole('status')).toHaveText('2 of 2 differences.')
  await expect(view.locator('.side-b .gap').first()).toBeVisible()

  await view.getByRole('button', { name: 'Show in Editor' }).click()
  await app.ready()
  await expect(app.status).toContainText('16 bytes selected')
  await page.keyboard.press('F7')
  await expect(view.getByRole('status')).toHaveText('1 of 2 differences.')
  await page.keyboard.press('Escape')
  await app.ready()

  await app.command('file.open')
  await expect(app.tabs).toHaveCount(2)
  await app.command('compare.with')
  await page.getByRole('radio', { name: 'a.bin' }).press('Enter')
  await expect(view.getByRole('option')).toHaveText([/3 bytes deleted/, /16 bytes inserted/])

  await app.command('compare.close')
  await app.ready()
  await app.select(0x30000 - 100, 0x1000)
  await app.command('compare.with')
  await page.getByLabel('Only the selected bytes').check()
  await page.getByRole('button', { name: 'Compare', exact: true }).click()
  await expect(view.getByRole('heading')).toHaveText([/b.bin4 KiB/, /a.bin16 bytes/])
  await expect(view.getByRole('option')).toHaveText([/^A 0x2FF9C\s*B 0x30000/])
})
