import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { onTestFinished } from 'vitest'
import { readBytesSync, type ByteSource } from '@core/bytes/byte-source'
import { makeScratch } from './scratch'

/** A folder that lasts for the running test. */
export function scratch() {
  const made = makeScratch()
  onTestFinished(made.remove)
  return made
}

export const bytesOf = (source: ByteSource) => readBytesSync(source, 0, source.size)

/** Runs the built command line. */
export function bytescope(args: string[], options: { input?: Uint8Array | string; cwd?: string } = {}) {
  const run = spawnSync(process.execPath, [resolve('bin/bytescope.js'), ...args], {
    ...options,
    maxBuffer: 1 << 28,
  })
  return {
    status: run.status,
    bytes: run.stdout,
    stdout: run.stdout.toString(),
    stderr: run.stderr.toString(),
  }
}

/** Whether an independent tool is on the PATH. Tests that compare with one are skipped without it. */
export { hasCommand as hasTool } from '../../scripts/setup/process.js'

export const corpusFolder = resolve(process.env.BYTESCOPE_CORPUS ?? '../shared/corpus')
export const hasCorpus = existsSync(corpusFolder)

/** The rows of a corpus table, by column name, with `path` added. Empty without the corpus. */
export function corpusRows(table: string): Record<string, string>[] {
  if (!hasCorpus) return []
  const lines = readFileSync(join(corpusFolder, table), 'utf8').split('\n').filter(Boolean)
  const [columns, ...rows] = lines.map((line) => line.split('\t'))
  return rows.map((row) => ({
    ...Object.fromEntries(columns.map((column, index) => [column, row[index] ?? ''])),
    path: join(corpusFolder, row[0]),
  }))
}
