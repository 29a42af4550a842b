import { spawn } from 'node:child_process'
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { basename, join } from 'node:path'
import * as v from 'valibot'
import { build } from 'vite'
import { readBytes } from '@core/bytes/byte-source'
import { closeUnusedFiles } from '@core/files/descriptors'
import { openFile } from '@core/files/open-file'
import { restoreLog } from '@core/files/recovery/restore-log'
import { stateFolder } from '@core/files/state-folder'
import { stampSchema } from '@core/files/stored-data'
import { seededRandom } from '../../test/support/random'
import { filesOf, makeFiles, modelOf, savePaths, sideOf, type SavePath } from '../../test/support/save-paths'
import { alias, enginePlugins } from '../build/shared-config'

export interface Kill {
  way: string
  /** Where it struck: at a numbered system call, or some time into the save. */
  point: string
  /** Whether the file was half written until it was next opened. */
  torn: boolean
  left: 'old' | 'new' | 'neither'
  faults: string[]
}

type Strike = { call: number; torn: boolean } | { afterMs: number } | null

const tabSchema = v.object({ file: v.object({ path: v.string(), stamp: stampSchema }) })

async function buildVictim(outDir: string): Promise<string> {
  await build({
    configFile: false,
    logLevel: 'error',
    resolve: { alias },
    plugins: enginePlugins(),
    ssr: { noExternal: true },
    build: {
      ssr: 'scripts/kill-saves/victim.ts',
      outDir,
      target: 'node20',
      rollupOptions: { output: { entryFileNames: 'victim.mjs', chunkFileNames: '[hash].mjs' } },
    },
  })
  return join(outDir, 'victim.mjs')
}

/** Null if the victim was killed. Otherwise what its save took. */
function runVictim(args: string[], strike: Strike): Promise<{ calls: number; ms: number } | null> {
  const fatal = strike && 'call' in strike ? [strike.call, strike.torn] : [-1, false]
  const child = spawn(process.execPath, [...args, ...fatal.map(String)], {
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  let output = ''
  child.stdout.on('data', (chunk) => (output += chunk))
  if (strike && 'afterMs' in strike)
    child.stdout.once('data', () => setTimeout(() => child.kill('SIGKILL'), strike.afterMs))
  return new Promise((resolve, reject) =>
    child.on('close', (status, signal) => {
      const report = output.split('\n')[1]
      if (report) resolve(JSON.parse(report))
      else if (signal === 'SIGKILL') resolve(null)
      else reject(new Error(`The saving process ended with status ${status}.`))
    }),
  )
}

async function examine(
  way: SavePath,
  folder: string,
  log: string,
  { before, after }: ReturnType<typeof modelOf>,
): Promise<Omit<Kill, 'way' | 'point'>> {
  const { source, target, link } = filesOf(way, folder)
  const torn = sideOf(way, folder, { before, after }) === 'neither'
  const { notices } = await openFile(way.hardLinked ? link : source)
  const left = sideOf(way, folder, { before, after })
  const restored = await restoreLog(log, tabSchema, (notice) => notices.push(notice))
  const recovered =
    restored?.content && !restored.laidOver && (await readBytes(restored.content, 0, restored.content.size))
  // A finished export onto the file is no save of the tab, and counts as a change of its file.
  const mustRecover = !(way.exported && !way.saveAs && left === 'new')
  const known = [source, target, link].map((path) => basename(path))
  const checks: Record<string, boolean> = {
    'the file is neither old nor new': left === 'neither',
    'a rewrite was seen half done': torn && !way.inPlace,
    'the user was not told of the rollback':
      torn && !notices.some((notice) => notice.includes('rolled back')),
    'the original was touched': Boolean(way.saveAs) && !readFileSync(source).equals(before),
    'the links have parted': Boolean(way.hardLinked) && !readFileSync(link).equals(readFileSync(source)),
    'a stray file is left': readdirSync(folder).some((name) => !known.includes(name)),
    'the state folder is not empty': existsSync(stateFolder()) && readdirSync(stateFolder()).length > 0,
    'the edits did not come back': mustRecover && !(recovered && recovered.equals(after)),
  }
  return { torn, left, faults: Object.keys(checks).filter((fault) => checks[fault]) }
}

/** Kills `killsEach` saves of every way with SIGKILL, at seeded points, and checks what the next start finds. */
export async function killSaves(scratch: string, killsEach: number, seed: number): Promise<Kill[]> {
  const victim = await buildVictim(join(scratch, 'victim'))
  const random = seededRandom(seed)
  const kills: Kill[] = []
  for (const [index, way] of savePaths.entries()) {
    const model = modelOf(way)
    const [folder, log] = [join(scratch, 'files'), join(scratch, 'log')]
    const attempt = async (strike: Strike): ReturnType<typeof runVictim> => {
      await closeUnusedFiles()
      for (const path of [folder, log]) rmSync(path, { recursive: true, force: true })
      makeFiles(way, folder, model.before)
      return runVictim([victim, String(index), folder, log], strike)
    }
    const { calls = 0, ms = 0 } = (await attempt(null)) ?? {}
    for (let done = 0; done < killsEach;) {
      // The first aims at the last few calls, where a write in place changes the file.
      const call = done === 0 ? calls - 3 - random.below(2) : random.below(calls)
      const strike = done % 3 === 2 ? { afterMs: random.below(ms) } : { call, torn: random.below(2) === 0 }
      // A save that ended before the blow fell does not count.
      if (await attempt(strike)) continue
      kills.push({
        way: way.name,
        point: JSON.stringify(strike),
        ...(await examine(way, folder, log, model)),
      })
      done++
    }
  }
  return kills
}
