// npm run bench [-- SUITE...]
import { ensureBuild } from './setup/checkout.js'
import { handOver, main, projectRoot } from './setup/process.js'
import { ensureRuntime } from './setup/runtime.js'
import { benchPeers, ensureTools, ifPossible, withDisplay } from './setup/system.js'

await main(async () => {
  ensureBuild()
  await ensureRuntime()
  await ifPossible(() => ensureTools(benchPeers, 'comparisons in the benchmarks'))
  const bench = [process.execPath, 'scripts/run-typescript.js', 'bench/run.ts', ...process.argv.slice(2)]
  return handOver(withDisplay(bench), { cwd: projectRoot })
})
