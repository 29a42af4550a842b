import { execFileSync } from 'node:child_process'

/** What one of the real compressors makes of `input`. */
export const compressed = (tool: 'zstd' | 'xz' | 'bzip2', input: Uint8Array | string, ...args: string[]) =>
  execFileSync(tool, ['-c', ...args], { input, maxBuffer: 1 << 28 })
