// npm test [-- FILTER...]: Vitest, then Playwright against real Electron.
import { ensureBuild } from './setup/checkout.js'
import { handOver, main, projectRoot, toolScript } from './setup/process.js'
import { ensureRuntime } from './setup/runtime.js'
import { ensureTools, ifPossible, testTools, withDisplay } from './setup/system.js'

const filters = process.argv.slice(2)

/** A filter may well match the tests of one runner only. @param {string} flag @returns {string[]} */
const filtered = (flag) => (filters.length > 0 ? [flag, ...filters] : [])

await main(async () => {
  ensureBuild()
  await ensureRuntime()
  if (process.platform === 'linux')
    await ifPossible(() => ensureTools(testTools, 'cross-checks in the tests'))
  const unit = [process.execPath, toolScript('vitest'), 'run', ...filtered('--passWithNoTests')]
  const endToEnd = withDisplay([
    process.execPath,
    toolScript('@playwright/test'),
    'test',
    ...filtered('--pass-with-no-tests'),
  ])
  return (await handOver(unit, { cwd: projectRoot })) || handOver(endToEnd, { cwd: projectRoot })
})
