import { mkdirSync, readdirSync } from 'node:fs'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, test } from '../support/app'
import type { Scratch } from '../support/scratch'
import { expectCommandLine, output, startApp, windowTitles } from './installed'

async function expectWorkingInstall(source: string, scratch: Scratch) {
  const cwd = scratch.path('elsewhere')
  mkdirSync(cwd)
  output('npm', ['install', '--global', '--prefix', scratch.path('prefix'), '--no-audit', source], { cwd })
  const command = scratch.path('prefix/bin/bytescope')
  expectCommandLine(command, { cwd })

  const app = startApp(command, [`--user-data-dir=${scratch.path('user-data')}`, 'a picture.png'], { cwd })
  try {
    // The first window may have to download its runtime.
    await expect.poll(windowTitles, { timeout: 300_000 }).toEqual(['a picture.png — Bytescope'])
  } finally {
    await app.stop()
  }
}

test('installed from the npm tarball, it runs from another folder', async ({ scratch }) => {
  output('npm', ['pack', '--pack-destination', scratch.folder])
  await expectWorkingInstall(scratch.path(readdirSync(scratch.folder)[0]), scratch)
})

test('installed from a git URL, the last commit runs from another folder', async ({ scratch }) => {
  const commit = output('git', ['rev-parse', 'HEAD'])
  await expectWorkingInstall(`git+${pathToFileURL(resolve('.'))}#${commit}`, scratch)
})
