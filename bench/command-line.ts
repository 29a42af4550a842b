import { spawnSync } from 'node:child_process'

// On Linux, maxRSS starts at the size of the parent process, which would hide any growth below that.
const reportPeak = `
  import { existsSync, readFileSync } from 'node:fs'
  const status = () => (existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'latin1') : '')
  process.on('exit', () => console.error(/VmHWM:\\s*(\\d+)/.exec(status())?.[1] ?? process.resourceUsage().maxRSS))`

/** Runs a whole command, start-up included. Its output is discarded unless `stdout` is "pipe". */
export function runCommandLine(
  args: string[],
  stdout: 'ignore' | 'pipe' = 'ignore',
): { output: string; peakMiB: number } {
  const preload = `data:text/javascript,${encodeURIComponent(reportPeak)}`
  const run = spawnSync(process.execPath, ['--import', preload, 'bin/bytescope.js', ...args], {
    stdio: ['ignore', stdout, 'pipe'],
    encoding: 'utf8',
  })
  if (run.status !== 0) throw new Error(`bytescope ${args[0]} failed: ${run.stderr}`)
  return { output: run.stdout ?? '', peakMiB: Number(run.stderr.trim().split('\n').at(-1)) / 1024 }
}
