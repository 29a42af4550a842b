import { closeSync, ftruncateSync, openSync, writeSync } from 'node:fs'
import { AxeBuilder } from '@axe-core/playwright'
import { expect, type App } from './app'

export const TiB = 2 ** 40

/** A sparse file of 1 TiB that ends in `tail`. */
export function writeHugeFile(path: string, tail: Uint8Array) {
  const fd = openSync(path, 'w')
  ftruncateSync(fd, TiB)
  writeSync(fd, tail, 0, tail.length, TiB - tail.length)
  closeSync(fd)
  return path
}

/** Runs axe over one part of the window, in both themes. */
export async function expectAccessible(app: App, selector: string) {
  for (const theme of ['dark', 'light'] as const) {
    await app.setTheme(theme)
    const { violations } = await new AxeBuilder({ page: app.page })
      .setLegacyMode()
      .include(selector)
      .analyze()
    expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([])
  }
}
