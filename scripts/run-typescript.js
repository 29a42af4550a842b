// Runs a TypeScript file of this project, with its aliases and plugins: node scripts/run-typescript.js FILE [ARG...]
import { resolve } from 'node:path'
import { createServer, createServerModuleRunner } from 'vite'

const [file] = process.argv.splice(2, 1)
const server = await createServer({
  configFile: 'vitest.config.ts',
  logLevel: 'error',
  optimizeDeps: { noDiscovery: true },
  server: { middlewareMode: true, ws: false, watch: null },
})
try {
  await createServerModuleRunner(server.environments.ssr, { hmr: false }).import(resolve(file))
} finally {
  await server.close()
}
