import { spawnSync } from 'node:child_process'

// On Linux, maxRSS starts at the size of the parent process, which would hide any growth below that.
const reportPeak = `
  import { existsSync, readFileSync } from 'node:fs'
  const status = () => (existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'latin1') : '')
  process.on('exit', () => console.error(/VmHWM:\\s*(\\d+)/.exec(status())?.[1] ?? process.resourceUsage().maxRSS))`

/** Runs Node, and tells its peak memory. Its output is discarded unless `stdout` is "pipe". */
export function runNode(
  args: string[],
  stdout: 'ignore' | 'pipe' = 'ignore',
): { output: string; peakMiB: number } {
  const preload = `data:text/javascript,${encodeURIComponent(reportPeak)}`
  const run = spawnSync(process.execPath, ['--import', preload, ...args], {
    stdio: ['ignore', stdout, 'pipe'],
    encoding: 'utf8',
  })
  if (run.status !== 0) throw new Error(`${args.slice(0, 2).join(' ')} failed: ${run.stderr}`)
  return { output: run.stdout ?? '', peakMiB: Number(run.stderr.trim().split('\n').at(-1)) / 1024 }
}

/** Runs a whole command, start-up included. */
export const runCommandLine: typeof runNode = (args, stdout) => runNode(['bin/bytescope.js', ...args], stdout)
