// npm run dev [-- FILE...]
import { join, resolve } from 'node:path'
import { ensurePackages } from './setup/checkout.js'
import { handOver, main, projectRoot, toolScript } from './setup/process.js'
import { ensureRuntime, sandboxFlags } from './setup/runtime.js'
import { hasDisplay } from './setup/system.js'

await main(async () => {
  if (!hasDisplay()) throw new Error('There is no display, so no window can open.')
  ensurePackages()
  const { executable } = await ensureRuntime()
  const files = process.argv.slice(2).map((file) => resolve(process.env.INIT_CWD ?? '.', file))
  // With a profile of its own, it neither hands over to an installed Bytescope nor touches that one's data.
  const appArgs = [...sandboxFlags(), `--user-data-dir=${join(projectRoot, '.dev-profile')}`, ...files]
  return handOver([process.execPath, toolScript('electron-vite'), 'dev', '--watch', '--', ...appArgs], {
    cwd: projectRoot,
    env: { ...process.env, ELECTRON_EXEC_PATH: executable },
  })
})
