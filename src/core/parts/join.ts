import { existsSync, statSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { CancelledError, UserError } from '@shared/errors'
import { Content } from '../bytes/content'
import { openFile } from '../files/open-file'
import type { Supervision } from '../jobs/job'
import { numberedRuns, sortNaturally, wholeName, type NumberedRun } from './part-names'

export interface JoinPlan {
  paths: string[]
  /** Why the parts are not a whole run, or null. */
  fault: string | null
  notes: string[]
}

const liesBeside = ({ path, nameOf }: NumberedRun, number: bigint): boolean =>
  existsSync(join(dirname(path), nameOf(number)))

function faultOf(run: NumberedRun): string | null {
  const { numbers, nameOf, total, isPadded } = run
  const missing = (number: bigint): string => `Part ${number} (${nameOf(number)}) is missing.`
  const [first] = numbers
  // A run may well start at 2024, but hardly at 2 or at 007.
  if (first > 1n && (first === 2n || isPadded || total !== null)) return missing(1n)
  for (const [index, number] of numbers.entries()) {
    const due = first + BigInt(index)
    if (number !== due) return number < due ? `Part ${number} is given twice.` : missing(due)
  }
  return total !== null && numbers.length < total ? missing(first + BigInt(numbers.length)) : null
}

/** A wildcard that takes the parts also takes the file that they were cut from, or an earlier join of them. */
function wholeAmong(paths: string[], runs: NumberedRun[]): string | null {
  const wholes = new Set(runs.map(({ path }) => wholeName(path)))
  const found = paths.map((path) => basename(path)).find((name) => wholes.has(name))
  return found ? `${found} is among the parts, but has the name of the whole file.` : null
}

/** Coarse clocks, and copies made in any order, leave the times of one set of parts a little mixed. */
const clockSlackMs = 2000

/**
 * A split into fewer parts replaces the first ones and leaves the rest. Those follow a part that is shorter than
 * the ones before it, or differ in size from them, or are all older.
 */
function staleNote({ paths, total }: NumberedRun): string[] {
  const parts = paths.flatMap((path) => (existsSync(path) ? statSync(path) : []))
  if (parts.length < paths.length || total !== null) return []
  // Even shares differ by a byte, the longer ones first. Otherwise only the last part may be shorter.
  const odd = parts.findIndex(({ size }, index) =>
    index === 0
      ? false
      : size > parts[index - 1].size || (size < parts[0].size - 1 && index < parts.length - 1),
  )
  // Parts are written in order, so the stale ones are all older than the first.
  const older = 1 + parts.findLastIndex(({ mtimeMs }) => mtimeMs >= parts[0].mtimeMs - clockSlackMs)
  const doubt = 'may be stale, left from an earlier split.'
  if (older < parts.length)
    return [`The parts from ${basename(paths[older])} on are older than the first, and ${doubt}`]
  return odd < 0
    ? []
    : [
        `The size of the parts changes at ${basename(paths[odd])}, as in no single split. The later ones ${doubt}`,
      ]
}

/** Puts the parts in order, and checks that no number is missing. */
export function planJoin(given: string[]): JoinPlan {
  const paths = sortNaturally(given)
  const twice = paths.find((path, index) => path === paths[index + 1])
  if (twice) throw new UserError(`${basename(twice)} is given twice.`)
  const runs = numberedRuns(paths)
  const notes = runs.flatMap((run) =>
    [run.numbers[0] - 1n, run.numbers[run.numbers.length - 1] + 1n]
      .filter((number) => number >= 0n && liesBeside(run, number))
      .map((number) => `${run.nameOf(number)} lies beside the parts, but is not one of those joined.`),
  )
  notes.push(...runs.flatMap(staleNote))
  return { paths, notes, fault: runs.map(faultOf).find((fault) => fault !== null) ?? wholeAmong(paths, runs) }
}

/** The parts as one Content. Nothing is copied, so each stays open. */
export async function openParts(paths: string[], { signal, onProgress }: Supervision = {}): Promise<Content> {
  const parts: Content[] = []
  for (const path of paths) {
    if (signal?.aborted) throw new CancelledError()
    if (parts.push((await openFile(path)).content) % 256 === 0) onProgress?.(parts.length, paths.length)
  }
  return Content.concat(parts)
}
