// npm start [-- FILE...]
import { ensureBuild } from './setup/checkout.js'
import { main } from './setup/process.js'
import { ensureRuntime } from './setup/runtime.js'
import { hasDisplay, ifPossible } from './setup/system.js'

await main(async () => {
  ensureBuild()
  // A window sets the runtime up for itself. The report needs none, but the next run may have a display.
  if (!hasDisplay()) await ifPossible(ensureRuntime)
  // npm runs scripts in the project's folder, but the user's paths start where they typed the command.
  process.chdir(process.env.INIT_CWD ?? '.')
  await import('../bin/bytescope.js')
})
