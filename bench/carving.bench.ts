import { spawnSync } from 'node:child_process'
import { closeSync, openSync, readSync, writeSync } from 'node:fs'
import { join } from 'node:path'
import { crc32, gzipSync } from 'node:zlib'
import { openFile } from '@core/files/open-file'
import { carve } from '@core/identify/carving/carve'
import { identify } from '@core/inspection/inspect'
import { errorCode } from '@shared/errors'
import { GiB, hasTool, MiB, race, runTool, writeRandomFile, type Bench } from './harness'

const plantedCount = 64

function readThrough(path: string): void {
  const buffer = Buffer.allocUnsafeSlow(MiB)
  const fd = openSync(path, 'r')
  while (readSync(fd, buffer) > 0);
  closeSync(fd)
}

/** Writes gzip files into the noise, and gives their places. */
function plant(path: string): string[] {
  const fd = openSync(path, 'r+')
  const places = Array.from({ length: plantedCount }, (_, index) => {
    const bytes = gzipSync(Array.from({ length: 2000 }, (_, line) => crc32(`${index} ${line}`)).join('\n'))
    const offset = index * (GiB / plantedCount) + 1001
    writeSync(fd, bytes, 0, bytes.length, offset)
    return `${offset}+${bytes.length}`
  })
  closeSync(fd)
  return places
}

async function expectCarved(path: string, places: string[]): Promise<void> {
  const { found } = await carve((await openFile(path)).content)
  if (String(found.map(({ offset, length }) => `${offset}+${length}`)) !== String(places))
    throw new Error(`Carving found ${found.length} files, which are not the ${places.length} that are there.`)
}

export default async function suite({ folder, report, skip }: Bench): Promise<void> {
  const path = writeRandomFile(join(folder, 'noise.bin'), GiB)
  await expectCarved(path, [])
  await expectCarved(path, plant(path))

  const name = 'Carve 1 GiB, as a command'
  const command = (): void => runTool(process.execPath, ['bin/bytescope.js', 'carve', path])
  const [ours, reading] = await race([command, () => readThrough(path)], 3)
  report({ name, ours, reference: reading, against: 'reading it', unit: 'ms' })
  if (hasTool('binwalk')) {
    // It would take minutes, so it is stopped once the target is settled. Its time is then a lower bound.
    const start = performance.now()
    const { error, status } = spawnSync('binwalk', [path], { stdio: 'ignore', timeout: Math.ceil(30 * ours) })
    const stopped = errorCode(error) === 'ETIMEDOUT'
    if (!stopped && status !== 0) throw new Error('binwalk failed.')
    const against = stopped ? 'binwalk, stopped unfinished' : 'binwalk'
    report({ name, ours, reference: performance.now() - start, against, unit: 'ms', atMost: { ratio: 0.1 } })
  } else skip(name, 'binwalk is not installed')

  const small = writeRandomFile(join(folder, 'small.bin'), MiB)
  const sources = await Promise.all([path, small].map(async (file) => (await openFile(file)).content))
  const [large, little] = await race(
    sources.map((source) => () => identify({ source })),
    21,
  )
  report({ name: 'Identify 1 GiB', ours: large, reference: little, against: '1 MiB', unit: 'ms' })
}
