import { existsSync, readFileSync } from 'node:fs'
import { PNG } from 'pngjs'
import { expectAccessible } from '../support/accessibility'
import { expect, test, type App } from '../support/app'
import { asciiStlText, binaryStl, cube, writeTorusFile } from '../support/stl'

type Hue = (red: number, green: number, blue: number) => boolean

const hues = {
  red: (r, g, b) => r > 100 && g < 25 && b < 25,
  green: (r, g, b) => g > 100 && r < 25 && b < 25,
  blue: (r, g, b) => b > 100 && r < 25 && g < 25,
  lit: (r, g, b) => r > 240 && g > 150 && g < 180 && b < 50,
  openEdge: (r, g, b) => Math.abs(r - 0xbb) + Math.abs(g - 0x24) + Math.abs(b - 0x30) < 12,
  grey: (r, g, b) => b > 80 && b < 215 && b - r > 8 && b - r < 35 && g > r,
} satisfies Record<string, Hue>

/** Triangles 2, 4 and 11 are on the three faces that the first view shows. */
const colours: Record<number, number> = { 2: 0xfc00, 4: 0x83e0, 11: 0x801f }
const painted = binaryStl(cube().map((triangle, index) => ({ ...triangle, attribute: colours[index] })))

const view = (app: App) => app.page.getByRole('application', { name: '3D view' })
const button = (app: App, name: string) => app.page.getByRole('button', { name, exact: true })

async function loaded(app: App) {
  await expect(app.page.locator('.mesh-canvas[aria-busy="false"] canvas')).toBeVisible()
  await app.setTheme('light')
  return app
}

/** How many pixels of a hue the view shows, and their centre. */
async function patch(app: App, hue: keyof typeof hues) {
  const { data, width } = PNG.sync.read(await app.page.screenshot({ clip: (await view(app).boundingBox())! }))
  let [count, x, y] = [0, 0, 0]
  for (let pixel = 0; pixel < data.length / 4; pixel++) {
    if (!hues[hue](data[4 * pixel], data[4 * pixel + 1], data[4 * pixel + 2])) continue
    count++
    x += pixel % width
    y += Math.floor(pixel / width)
  }
  return { count, x: Math.round(x / count), y: Math.round(y / count) }
}

const pixels = (app: App, hue: keyof typeof hues) => expect.poll(async () => (await patch(app, hue)).count)

async function expectSelected(app: App, offset: number, length: number) {
  await expect(app.status).toContainText(`(${offset.toLocaleString('en-US')})`)
  await expect(app.status).toContainText(`${length} bytes selected`)
}

test('a click selects the bytes of a triangle, and the cursor lights it up', async ({ launch, scratch }) => {
  const app = await loaded(await launch([scratch.file('cube.stl', painted)]))
  await pixels(app, 'red').toBeGreaterThan(300)
  for (const [hue, index] of [
    ['red', 2],
    ['green', 4],
    ['blue', 11],
  ] as const) {
    await view(app).click({ position: await patch(app, hue) })
    await expectSelected(app, 84 + 50 * index, 50)
    await pixels(app, hue).toBeLessThan(20)
  }

  const green = await patch(app, 'green')
  await app.goTo(84 + 50 * 4 + 17)
  await expect.poll(async () => Math.abs((await patch(app, 'lit')).y - green.y)).toBeLessThan(4)
  await app.goTo(0)
  await pixels(app, 'lit').toBe(0)

  // A drag turns the model and selects nothing, and a click then still finds its triangle.
  const box = (await view(app).boundingBox())!
  await app.page.mouse.move(box.x + green.x, box.y + green.y)
  await app.page.mouse.down()
  await app.page.mouse.move(box.x + green.x - 25, box.y + green.y, { steps: 3 })
  await app.page.mouse.up()
  await expect.poll(async () => (await patch(app, 'green')).x).toBeLessThan(green.x - 10)
  await expect(app.status).not.toContainText('selected')
  await view(app).click({ position: await patch(app, 'blue') })
  await expectSelected(app, 84 + 50 * 11, 50)
})

test('pans, zooms, fits and changes its look, and draws only when it must', async ({ launch, scratch }) => {
  const app = await loaded(await launch([scratch.file('cube.stl', painted)]))
  await pixels(app, 'green').toBeGreaterThan(300)
  const start = await patch(app, 'green')
  await view(app).press('Shift+ArrowLeft')
  await expect.poll(async () => (await patch(app, 'green')).x).toBeLessThan(start.x - 15)
  await view(app).hover()
  await app.page.mouse.wheel(0, 600)
  await pixels(app, 'green').toBeLessThan(0.8 * start.count)
  await button(app, 'Fit to view').click()
  await expect.poll(async () => Math.abs((await patch(app, 'green')).x - start.x)).toBeLessThan(2)
  await view(app).press('+')
  await pixels(app, 'green').toBeGreaterThan(1.2 * start.count)

  const look = async () =>
    app.page.screenshot({ clip: (await view(app).boundingBox())! }).then((png) => png.toString('base64'))
  await button(app, 'Colours').click()
  await pixels(app, 'green').toBe(0)
  for (const name of ['Wireframe', 'Axes']) {
    const before = await look()
    await button(app, name).click()
    await expect.poll(async () => (await look()) === before).toBe(false)
  }

  const framesDrawn = (key?: string) =>
    view(app).evaluate(async (host, key) => {
      const context = host.querySelector('canvas')!.getContext('webgl2')!
      let frames = 0
      context.clear = () => void frames++
      if (key) host.dispatchEvent(new KeyboardEvent('keydown', { key }))
      for (let tick = 0; tick < 10; tick++) await new Promise(requestAnimationFrame)
      return frames
    }, key)
  expect([await framesDrawn(), await framesDrawn('ArrowUp')]).toEqual([0, 1])
})

test('an edited float moves its vertex and opens edges, until it is undone', async ({ launch, scratch }) => {
  const app = await loaded(await launch([scratch.file('cube.stl', painted)]))
  await pixels(app, 'green').toBeGreaterThan(300)
  const before = await patch(app, 'green')
  await pixels(app, 'openEdge').toBe(0)
  // The z of the third vertex of triangle 4.
  await app.goTo(84 + 50 * 4 + 44)
  await expect(app.page.getByRole('treeitem', { selected: true })).toContainText('z')
  await button(app, 'Edit Value').click()
  await app.page.getByRole('textbox', { name: 'z', exact: true }).fill('0.5')
  await app.page.keyboard.press('Enter')
  await app.expectBytes(84 + 50 * 4 + 44, '00 00 00 3F')
  await expect(app.page.locator('.problems')).toContainText('4 open edges')
  await app.goTo(0)
  await expect
    .poll(async () => Math.abs((await patch(app, 'green')).count / before.count - 0.47))
    .toBeLessThan(0.1)
  await pixels(app, 'openEdge').toBeGreaterThan(50)
  await button(app, 'Mark open and faulty edges').click()
  await pixels(app, 'openEdge').toBe(0)

  await app.command('edit.undo')
  await app.expectBytes(84 + 50 * 4 + 44, '00 00 80 3F')
  await app.goTo(0)
  await pixels(app, 'green').toBe(before.count)
})

test('the large view measures an ASCII file and steps through its faults', async ({ launch, scratch }) => {
  const text = asciiStlText(cube(2).slice(2))
  const facets = [...text.matchAll(/facet normal[^]*?endfacet/g)]
  const app = await loaded(await launch([scratch.file('box.stl', text)]))
  await expectAccessible(app)
  await button(app, 'Large view and measurements').click()
  const details = app.page.getByRole('region', { name: 'Measurements' })
  await expect(details).toContainText(/Size\s*2 × 2 × 2.*Area\s*20.*Watertight\s*no.*4 open edges/)
  for (const [name, index] of [
    ['Next', 2],
    ['Next', 5],
    ['Previous', 2],
    ['Previous', 8],
  ] as const) {
    await button(app, `${name} open edge`).click()
    await expect(details.getByRole('heading', { name: `Triangle ${index}` })).toBeVisible()
    await expectSelected(app, facets[index].index, facets[index][0].length)
  }
  await view(app).press('Enter')
  await expectSelected(app, facets[3].index, facets[3][0].length)
  await pixels(app, 'lit').toBeGreaterThan(3000)
  await expectAccessible(app)
  await view(app).press('Escape')
  await expect(details).toBeHidden()
  await app.ready()
  await pixels(app, 'lit').toBeGreaterThan(300)
})

test('without WebGL it explains, and fixes, undo and export still work', async ({ launch, scratch }) => {
  const flat = cube().map((triangle) => ({ ...triangle, normal: [0, 0, 0] as [number, number, number] }))
  const path = scratch.file('broken.stl', binaryStl(flat, { header: 'solid cube', count: 0 }))
  const app = await launch([path], { flags: ['--disable-gpu', '--disable-software-rasterizer'] })
  await expect(app.page.getByText('The 3D view needs WebGL')).toBeVisible()
  await expect(app.page.getByText('1 × 1 × 1 · volume 1')).toBeVisible()
  const problems = app.page.locator('.problems[aria-busy="false"] li')
  const fixes = ['Recompute the normals', 'Set the count to 12', 'Clear "solid"']
  for (const [done, fix] of fixes.entries()) {
    await expect(problems).toHaveCount(3 - done)
    await button(app, fix).click()
  }
  await expect(app.page.getByText('No problems found.')).toBeVisible()
  await app.save()
  expect(readFileSync(path)).toEqual(binaryStl(cube(), { header: '      cube' }))
  for (const done of [1, 2, 3]) {
    await app.command('edit.undo')
    await expect(problems).toHaveCount(done)
  }

  const output = scratch.path('out.stl')
  await app.answerSaveDialog(output)
  await app.command('file.export')
  await app.page.getByRole('listbox', { name: 'Form' }).selectOption('stl-ascii')
  await expect(app.page.getByRole('dialog')).toContainText('facet normal')
  await app.page.getByRole('dialog').locator('[type=submit]').click()
  await expect.poll(() => existsSync(output) && readFileSync(output, 'utf8')).toBe(asciiStlText(flat, 'cube'))
})

test('a mesh past the limit shows reduced, leads to its bytes, and is freed on close', async ({
  launch,
  scratch,
}) => {
  const app = await launch([writeTorusFile(scratch.path('huge.stl'), 1600, 640)])
  await expect(app.page.getByText(/^Reduced mesh: [\d,]+ of 2,048,000 triangles/)).toBeVisible({
    timeout: 60_000,
  })
  await loaded(app)
  await pixels(app, 'grey').toBeGreaterThan(3000)
  const { width, height } = (await view(app).boundingBox())!
  await view(app).click({ position: { x: width / 2 + 70, y: height / 2 } })
  await expect(app.status).toContainText('50 bytes selected')
  await expect.poll(async () => Math.abs((await patch(app, 'lit')).x - width / 2 - 70)).toBeLessThan(5)

  await view(app).evaluate(
    (host) => void Object.assign(window, { lastCanvas: new WeakRef(host.querySelector('canvas')!) }),
  )
  await app.command('file.close')
  const tools = await app.page.context().newCDPSession(app.page)
  await expect
    .poll(async () => {
      await tools.send('HeapProfiler.collectGarbage')
      return app.page.evaluate('lastCanvas.deref() === undefined')
    })
    .toBe(true)
})
