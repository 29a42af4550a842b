import { mkdirSync, readdirSync, readFileSync } from 'node:fs'
import { PNG } from 'pngjs'
import { expectAccessible } from '../support/accessibility'
import { expect, test, type App } from '../support/app'
import {
  chunk,
  chunksOf,
  idat,
  iend,
  ihdr,
  makeApng,
  makePng,
  overwritten,
  plte,
  pngOf,
  u32,
  withBadCrc,
} from '../support/png'
import { seededRandom } from '../support/random'

const picture = (app: App) => app.page.getByRole('application', { name: /^Picture/ })
const caption = (app: App) => app.page.locator('.picture .caption')
const button = (app: App, name: string | RegExp) => app.page.getByRole('button', { name, exact: true })
const field = (app: App, name: string) =>
  app.page
    .getByRole('treeitem')
    .filter({ has: app.page.getByText(name, { exact: true }) })
    .first()
const problems = (app: App) => app.page.getByRole('region', { name: /^Problems/ })
const solid = (...samples: number[]) => ({ pixel: () => samples })

/** What is drawn at a place in the view, given in pixels from its middle. */
const drawn = (app: App, x = 0, y = 0) =>
  picture(app)
    .locator('canvas')
    .evaluate(
      (canvas: HTMLCanvasElement, [x, y]) => [
        ...canvas.getContext('2d')!.getImageData((canvas.width >> 1) + x, (canvas.height >> 1) + y, 1, 1)
          .data,
      ],
      [x, y],
    )

async function editField(app: App, chunkType: string, name: string, text: string) {
  await field(app, chunkType).click()
  await app.page.keyboard.press('ArrowRight')
  await field(app, name).dblclick()
  await app.page.getByRole('textbox', { name, exact: true }).fill(text)
  await app.page.keyboard.press('Enter')
}

test('the picture follows edits, and gives pixel values by pointer and keyboard', async ({
  launch,
  scratch,
}) => {
  const png = makePng({ colorType: 3, ...solid(0), before: [plte(1), chunk('tEXt', 'Author\0someone')] })
  const app = await launch([scratch.file('a.png', png)])
  await expect.poll(() => drawn(app)).toEqual([0, 37, 74, 255])

  await editField(app, 'PLTE', 'entry 0', '#FF8000')
  await expect.poll(() => drawn(app)).toEqual([255, 128, 0, 255])
  await expect(problems(app)).toContainText('No problems found')

  const { x, y, width, height } = (await picture(app).boundingBox())!
  await app.page.mouse.move(x + width / 2 + 4, y + height / 2 + 4)
  await expect(caption(app)).toHaveText(/4, 3\s*index 0\s*R 255\s*G 128\s*B 0/)
  await picture(app).press('ArrowLeft')
  await expect(caption(app)).toContainText('3, 3')
  await expectAccessible(app)

  await app.command('png.strip')
  await expect(app.messages).toContainText(/Strip Metadata: \d+ bytes removed\./)
  await expect(field(app, 'tEXt')).toHaveCount(0)
  await app.command('edit.undo')
  await expect(field(app, 'tEXt')).toBeVisible()
  await app.command('edit.undo')
  await expect.poll(() => drawn(app)).toEqual([0, 37, 74, 255])
})

test('a large picture zooms to its true pixels, and pans', async ({ launch, scratch }) => {
  const stripes = makePng({ width: 1200, height: 800, colorType: 0, pixel: (x) => [x % 2 ? 255 : 0] })
  const app = await launch([scratch.file('stripes.png', stripes)])
  await expect.poll(async () => Math.abs((await drawn(app))[0] - 128)).toBeLessThan(3)

  await button(app, /actual size/).click()
  await expect.poll(async () => [(await drawn(app))[0], (await drawn(app, 1))[0]].sort()).toEqual([0, 255])

  const { x, y } = (await picture(app).boundingBox())!
  const column = async () => Number.parseInt((await caption(app).textContent())!)
  await app.page.mouse.move(x + 150, y + 50)
  await expect(caption(app)).toContainText('Y')
  const before = await column()
  await app.page.mouse.down()
  await app.page.mouse.move(x + 50, y + 50)
  await app.page.mouse.up()
  await app.page.mouse.move(x + 150, y + 50)
  await expect.poll(column).toBe(before + 100)

  await button(app, 'Large view').click()
  await expect(app.grid).toHaveCount(0)
  await expect(picture(app)).toBeFocused()
  await expectAccessible(app)
  await app.page.keyboard.press('Escape')
  await app.ready()
})

test('damage never hides what can be shown, and Fix All restores the file', async ({ launch, scratch }) => {
  const random = seededRandom(1)
  const whole = makePng({ width: 50, height: 40, pixel: () => [...random.bytes(3), 255] })
  const damaged = scratch.file(
    'damaged.png',
    withBadCrc(overwritten(overwritten(whole, 0, [9]), 20, u32(10))).subarray(0, -12),
  )
  const app = await launch([
    scratch.file('wide.png', pngOf(ihdr({ width: 2 ** 31 - 1 }), idat(), iend)),
    scratch.file('cut.png', whole.subarray(0, whole.length / 2)),
    damaged,
  ])
  const show = (name: string) => app.tabs.filter({ hasText: name }).click()

  await show('damaged.png')
  await expect(caption(app)).toHaveText('50 × 10')
  await expect(problems(app)).toContainText('Problems (4)')
  await button(app, 'Fix All').click()
  await expect(caption(app)).toHaveText('50 × 40')
  await app.save()
  expect(readFileSync(damaged)).toEqual(whole)

  await show('cut.png')
  await expect(caption(app)).toContainText(/only \d+ of 40 rows/)
  await expect
    .poll(async () => [(await drawn(app, 0, -30))[3], (await drawn(app, 0, 30))[3]])
    .toEqual([255, 0])

  await show('wide.png')
  await expect(app.page.locator('.picture')).toContainText('too large to decode')
  await field(app, 'IDAT').click({ button: 'right' })
  await app.page.getByRole('menuitem', { name: 'Open Inflated Image Data' }).click()
  await expect(app.tabs.last()).toContainText('IDAT inflated')
  await expect(app.status).toContainText('198 bytes')
})

test('a million chunks can be browsed to the end', async ({ launch, scratch }) => {
  const png = makePng({ ...solid(1, 2, 3, 255), before: [Buffer.alloc(12e6, chunk('prVt'))] })
  const app = await launch([scratch.file('many.png', png)])
  await expect(field(app, 'IHDR')).toBeVisible()
  await app.goTo(png.length - 8)
  await expect(app.page.getByRole('treeitem', { selected: true })).toContainText('IEND')
  await expect.poll(() => drawn(app)).toEqual([1, 2, 3, 255])
  await expect(problems(app)).toContainText('No problems found')
})

test('an animation plays, steps with its chunks, and exports its frames', async ({ launch, scratch }) => {
  const apng = makeApng(
    [
      solid(255, 0, 0, 255),
      solid(0, 255, 0, 255),
      { ...solid(0, 0, 255, 255), width: 2, height: 2, x: 3, y: 2 },
    ],
    1,
  )
  const controls = chunksOf(apng).filter(({ type }) => type === 'fcTL')
  const app = await launch([scratch.file('clip.png', apng)])
  const player = app.page.getByRole('group', { name: 'Animation' })

  // It plays once by itself, and stops on the last frame.
  await expect(player).toContainText('3 / 3')
  await expect(button(app, 'Play')).toBeVisible()
  await expect
    .poll(async () => [await drawn(app), await drawn(app, -40)])
    .toEqual([
      [0, 0, 255, 255],
      [0, 255, 0, 255],
    ])

  await button(app, 'Previous frame').click()
  await expect.poll(() => drawn(app)).toEqual([0, 255, 0, 255])
  await expect(app.status).toContainText(`${controls[2].offset - controls[1].offset} bytes selected`)
  await app.goTo(controls[0].offset + 9)
  await expect(player).toContainText('1 / 3')

  const folder = scratch.path('frames')
  mkdirSync(folder)
  await app.answerOpenDialog(folder)
  await app.command('png.exportFrames')
  await expect(app.messages).toContainText('Exported 3 frames')
  expect(readdirSync(folder)).toEqual(['clip-001.png', 'clip-002.png', 'clip-003.png'])
  const composed = makePng({
    pixel: (x, y) => (x >= 3 && x < 5 && y >= 2 && y < 4 ? [0, 0, 255, 255] : [0, 255, 0, 255]),
  })
  expect(PNG.sync.read(readFileSync(`${folder}/clip-003.png`)).data).toEqual(PNG.sync.read(composed).data)

  await app.answerQuestions('Cancel')
  await app.command('png.exportFrames')
  await expect.poll(() => app.questions()).toEqual(['Replace 3 files in this folder?'])
})

test('PNGs are joined into an animation in a new tab', async ({ launch, scratch }) => {
  const app = await launch()
  await app.answerOpenDialog(
    scratch.file('f10.png', makePng({ colorType: 0, ...solid(200) })),
    scratch.file('f9.png', makePng(solid(255, 0, 0, 255))),
    scratch.file('wide.png', makePng({ width: 9 })),
  )
  await app.command('png.join')
  await button(app, 'Add Files…').click()
  const dialog = app.page.getByRole('dialog')
  await expect(dialog.getByRole('option')).toHaveText([/f9/, /f10/, /wide/])
  await expect(dialog.getByRole('alert')).toContainText('f9.png is 8 × 6 and wide.png is 9 × 6')
  await expect(button(app, 'Join')).toBeDisabled()
  await expectAccessible(app)

  await dialog.getByRole('option').last().click()
  await app.page.keyboard.press('Delete')
  await button(app, 'Move up').click()
  await dialog.getByLabel('Delay').fill('30')
  await dialog.getByLabel('Chosen frame').fill('500')
  await button(app, 'Join').click()

  await expect(app.tabs).toHaveText([/animation.png/])
  await button(app, 'Pause').click()
  await app.page.getByRole('slider', { name: 'Frame' }).fill('2')
  await expect(caption(app)).toHaveText('8 × 6 · 30 ms')
  await button(app, 'Next frame').click()
  await expect(caption(app)).toHaveText('8 × 6 · 500 ms')
  await expect.poll(() => drawn(app)).toEqual([200, 200, 200, 255])
  await expect(problems(app)).toContainText('No problems found')
})
