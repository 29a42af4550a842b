#!/usr/bin/env node
// A subcommand runs the command line, and anything else opens a window.
import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'

const built = fileURLToPath(new URL('../out/main/cli.cjs', import.meta.url))
const args = process.argv.slice(2)

if (!existsSync(built)) {
  console.error('bytescope: This checkout is not built yet. Run "npm run build" first.')
  process.exit(2)
}

/** @type {import('../scripts/setup/launch.js').CommandLine} */
const commandLine = createRequire(import.meta.url)(built)
if (commandLine.isCommandLine(args)) await commandLine.runCommandLine(args)
else {
  const { main } = await import('../scripts/setup/process.js')
  const { openInApp } = await import('../scripts/setup/launch.js')
  await main(() => openInApp(args, commandLine))
}
