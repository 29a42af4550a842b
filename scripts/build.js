// npm run build. With --if-stale, as when npm prepares a package, a fresh build is kept.
import { build, ensureBuild } from './setup/checkout.js'
import { main } from './setup/process.js'

await main(process.argv.includes('--if-stale') ? ensureBuild : build)
