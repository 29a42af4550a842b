import { spawnSync } from 'node:child_process'
import { mkdirSync, readdirSync } from 'node:fs'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, test } from '../support/app'
import type { Scratch } from '../support/scratch'
import { expectCommandLine, output, startApp, windowTitles } from './installed'

const gitUrl = () => `git+${pathToFileURL(resolve('.'))}#${output('git', ['rev-parse', 'HEAD'])}`
const install = (scratch: Scratch) => [
  'install',
  '--prefix',
  scratch.path('prefix'),
  '--no-audit',
  '--loglevel=error',
]

async function expectToRunElsewhere(command: string, scratch: Scratch) {
  const cwd = scratch.path('elsewhere')
  mkdirSync(cwd)
  expectCommandLine(command, { cwd })
  const app = startApp(command, [`--user-data-dir=${scratch.path('user-data')}`, 'a picture.png'], { cwd })
  try {
    await expect.poll(windowTitles, { timeout: 120_000 }).toEqual(['a picture.png — Bytescope'])
  } finally {
    await app.stop()
  }
}

test('installed from the npm tarball, it runs from another folder', async ({ scratch }) => {
  output('npm', ['pack', '--pack-destination', scratch.folder])
  output('npm', [...install(scratch), '--global', scratch.path(readdirSync(scratch.folder)[0])])
  await expectToRunElsewhere(scratch.path('prefix/bin/bytescope'), scratch)
})

test('installed into a project from a git URL, the last commit runs from another folder', async ({
  scratch,
}) => {
  output('npm', [...install(scratch), gitUrl()], { cwd: scratch.folder })
  await expectToRunElsewhere(scratch.path('prefix/node_modules/.bin/bytescope'), scratch)
})

test('installed globally from a git URL it runs too, or else names the flag that npm needs', async ({
  scratch,
}) => {
  const globally = [...install(scratch), '--global', gitUrl()]
  const plain = spawnSync('npm', globally, { cwd: scratch.folder, encoding: 'utf8' })
  if (plain.status !== 0) {
    expect(plain.stderr).toContain('npm install --global --install-links')
    output('npm', [...globally, '--install-links'], { cwd: scratch.folder })
  }
  await expectToRunElsewhere(scratch.path('prefix/bin/bytescope'), scratch)
})
