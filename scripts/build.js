// npm run build
import { build } from './setup/checkout.js'
import { main } from './setup/process.js'

await main(build)
