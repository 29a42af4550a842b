// npm run test:install [-- FILTER...]: installs the packages in dist/ and the npm package, tries them, and removes them.
import { ensureBuild } from './setup/checkout.js'
import { handOver, main, projectRoot, toolScript } from './setup/process.js'
import { ensureRuntime } from './setup/runtime.js'
import { ensureTools, withDisplay } from './setup/system.js'

const tools = {
  'desktop-file-validate': 'desktop-file-utils',
  gio: 'libglib2.0-bin',
  git: 'git',
  xdotool: 'xdotool',
}

await main(async () => {
  if (process.platform !== 'linux') throw new Error('The installation tests run on Linux only.')
  ensureBuild()
  await ensureRuntime()
  ensureTools(tools, 'the installation tests')
  const tests = [process.execPath, toolScript('@playwright/test'), 'test', '--config', 'test/install']
  return handOver(withDisplay([...tests, ...process.argv.slice(2)]), { cwd: projectRoot })
})
