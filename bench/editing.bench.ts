import { join } from 'node:path'
import type { Page } from '@playwright/test'
import { Content } from '@core/bytes/content'
import { Document } from '@core/bytes/document'
import type { Bridge } from '@shared/bridge/contract'
import { GiB, median, MiB, race, writeRandomFile, type Bench } from './harness'
import { bytesOnScreen, withWindow } from './window'

const unthrottled = ['--disable-frame-rate-limit', '--disable-gpu-vsync']

/** The mean frame time when each frame shows a whole new screen, in the grid or in plain rows of the same text. */
const frameTime = (page: Page, subject: 'grid' | 'plain'): Promise<number> =>
  page.evaluate(async (subject) => {
    const frames = 150
    const shell = document.querySelector<HTMLElement>('.shell')
    const rows = [...document.querySelectorAll('.byte-row')]
    if (!shell || rows.length === 0) throw new Error('The grid is not on screen.')
    const { font } = getComputedStyle(rows[0])
    const deltaY = rows.length * rows[0].clientHeight
    const bytesPerRow = (rows[0].children[1].textContent ?? '').replace(/ /g, '').length / 2
    const plainLine = (): string => {
      const bytes = [...crypto.getRandomValues(new Uint8Array(bytesPerRow))]
      const hex = bytes.map((byte) => byte.toString(16).padStart(2, '0'))
      return `${hex.slice(0, 4).join('')}  ${hex.join(' ')}  ${bytes.map((byte) => (byte > 31 && byte < 127 ? String.fromCharCode(byte) : '.')).join('')}`
    }
    const plain = document.createElement('div')
    const lines = subject === 'plain' ? Array.from({ length: frames * rows.length }, plainLine) : []
    if (subject === 'plain') {
      Object.assign(plain.style, {
        position: 'fixed',
        inset: '0',
        zIndex: '99',
        background: 'white',
        whiteSpace: 'pre',
        font,
      })
      Object.assign(plain.style, {
        fontFamily: 'var(--font-mono)',
        fontSize: getComputedStyle(rows[0]).fontSize,
        lineHeight: `${rows[0].clientHeight}px`,
        fontVariantLigatures: 'none',
      })
      plain.append(...rows.map(() => document.createElement('div')))
      document.body.append(plain)
    }

    const start = performance.now()
    for (let frame = 0; frame < frames; frame++) {
      if (subject === 'plain') for (const row of plain.children) row.textContent = lines.pop() ?? ''
      else
        document
          .querySelector('.hex-grid .area')
          ?.dispatchEvent(new WheelEvent('wheel', { deltaY, bubbles: true }))
      // A frame of bytes that have not come yet does not count.
      do await new Promise(requestAnimationFrame)
      while (document.querySelector('.hex-grid[aria-busy="true"]'))
    }
    const time = (performance.now() - start) / frames
    plain.remove()
    return time
  }, subject)

async function scrolling({ folder, report }: Bench): Promise<void> {
  const file = writeRandomFile(join(folder, 'random'), 64 * MiB)
  await withWindow(folder, file, unthrottled, async (page, electron) => {
    await electron.evaluate(({ BrowserWindow }) =>
      BrowserWindow.getAllWindows()[0].setContentSize(1920, 1080),
    )
    for (const [colouring, name] of [
      ['field', 'A frame of scrolling, 1920 × 1080'],
      ['class', 'The same, coloured by byte class'],
    ]) {
      await electron.evaluate(
        ({ Menu }, id) => void Menu.getApplicationMenu()?.getMenuItemById(id)?.click(),
        `view.colouring.${colouring}`,
      )
      await page.waitForTimeout(1500)
      const times = { grid: [] as number[], plain: [] as number[] }
      for (let round = 0; round < 5; round++)
        for (const subject of ['grid', 'plain'] as const) times[subject].push(await frameTime(page, subject))
      report({
        name,
        ours: median(times.grid),
        reference: median(times.plain),
        against: 'plain text rows',
        unit: 'ms',
        atMost: { ratio: 2 },
      })
    }
  })
}

async function editing({ report }: Bench): Promise<void> {
  let count = 0
  const edit = (document: Document): void => {
    // Steps of the golden ratio scatter evenly and never repeat.
    const offset = Math.floor(((++count * 0.6180339887498949) % 1) * GiB)
    document.edit([{ offset, length: 1, content: Content.fromBytes(Uint8Array.of(count)) }], {
      label: 'Edit',
    })
  }
  const works = [100_000, 100].map((earlier) => {
    const document = new Document(Content.repeat(Uint8Array.of(0), GiB))
    for (let done = 0; done < earlier; done++) edit(document)
    return (): void => {
      for (let done = 0; done < 10_000; done++) {
        edit(document)
        document.undo()
      }
    }
  })
  const [many, few] = await race(works, 9)
  report({
    name: 'The engine alone: 10,000 edits, each after 100,000',
    ours: many,
    reference: few,
    against: 'after 100',
    unit: 'ms',
    atMost: { ratio: 2 },
  })
}

/** The median time from a key to its byte on screen, once `earlier` scattered edits have gone over the bridge. */
const keyTime = (folder: string, file: string, earlier: number): Promise<number> =>
  withWindow(folder, file, unthrottled, async (page, electron) => {
    await page.evaluate(async (earlier) => {
      const { bytescope } = window as unknown as { bytescope: Bridge }
      const edit = async (index: number): Promise<void> => {
        const range = { offset: Math.floor(((index * 0.6180339887498949) % 1) * 2 ** 26), length: 1 }
        const reply = await bytescope.invoke(1e9 + index, 'editing.edit', {
          id: 1,
          range,
          bytes: Uint8Array.of(index),
          label: 'Edit',
        })
        if (!reply.ok) throw new Error(reply.error.message)
      }
      // Behind another tab, the edits are not drawn one by one.
      await bytescope.invoke(-1, 'workspace.new', {})
      for (let done = 0; done < earlier; done += 100)
        await Promise.all(Array.from({ length: 100 }, (_, index) => edit(done + index)))
      await bytescope.invoke(-2, 'workspace.activate', { id: 1 })
    }, earlier)
    await page.waitForTimeout(3000)
    const times: number[] = []
    for (let key = 0; key < 41; key++) {
      const start = performance.now()
      await page.keyboard.press('a')
      await page.waitForFunction((selector) => document.querySelector(selector) !== null, bytesOnScreen)
      times.push(performance.now() - start)
      // Long enough for the checks that follow each pause in typing.
      await page.waitForTimeout(200)
    }
    await electron.evaluate(({ dialog }) => {
      dialog.showMessageBox = async () => ({ response: 1, checkboxChecked: false })
    })
    return median(times)
  })

async function typing({ folder, report }: Bench): Promise<void> {
  const file = writeRandomFile(join(folder, 'typed'), 64 * MiB)
  const [ours, reference] = [await keyTime(folder, file, 100_000), await keyTime(folder, file, 100)]
  report({
    name: 'Key to screen after 100,000 scattered edits',
    ours,
    reference,
    against: 'after 100',
    unit: 'ms',
    atMost: { ratio: 2 },
  })
}

export default async function suite(bench: Bench): Promise<void> {
  await editing(bench)
  await typing(bench)
  await scrolling(bench)
}
