#!/usr/bin/env node
import { createRequire } from 'node:module'

const { runCommandLine } = createRequire(import.meta.url)('../out/main/cli.cjs')
await runCommandLine(process.argv.slice(2))
