// npm run package: builds the packages of this operating system into dist/.
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { builderConfig, noticesFile, stagedApp } from './package/builder-config.js'
import { desktopEntry, makeLinuxPackages } from './package/linux.js'
import { build } from './setup/checkout.js'
import { main, projectRoot, say } from './setup/process.js'
import { ensureRuntime } from './setup/runtime.js'

process.chdir(projectRoot)
const manifest = JSON.parse(readFileSync('package.json', 'utf8'))

/** The files of the npm package, under a manifest with no dependencies: all that the app needs is bundled. */
function stageApp() {
  const { name, productName, version, description, license, type, main, files } = manifest
  for (const path of files) cpSync(path, join(stagedApp, path), { recursive: true })
  const kept = { name, productName, version, description, license, type, main }
  const added = { author: 'The Bytescope authors', desktopName: desktopEntry }
  writeFileSync(join(stagedApp, 'package.json'), JSON.stringify({ ...kept, ...added }))
}

function gatherNotices() {
  const parts = ['main/licenses.md', 'main/libmagic.LICENSE', 'main/xattr.LICENSE', 'renderer/licenses.md']
  writeFileSync(noticesFile, parts.map((part) => readFileSync(join('out', part), 'utf8')).join('\n'))
}

await main(async () => {
  build()
  const runtime = await ensureRuntime()
  rmSync('dist', { recursive: true, force: true })
  stageApp()
  gatherNotices()
  const builder = await import('electron-builder')
  const built = await builder.build({ config: builderConfig(runtime), publish: 'never' })
  const packages = process.platform === 'linux' ? makeLinuxPackages({ ...manifest, ...runtime }) : built
  for (const path of [stagedApp, noticesFile]) rmSync(path, { recursive: true })
  for (const path of packages) say(`Made ${path}`)
  if (runtime.isFallback) say('These run on the old fallback runtime, and their names say so.')
})
