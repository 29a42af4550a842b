import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { deflateSync } from 'node:zlib'
import { PNG } from 'pngjs'
import type { Content } from '@core/bytes/content'
import { openFile } from '@core/files/open-file'
import { inspect } from '@core/inspection/inspect'
import { renderJob } from '@core/formats/png/jobs'
import { fieldPage } from '@core/structure/tree/tree'
import { runJob } from '@core/jobs/run-job'
import type { Size } from '@shared/png'
import { chunk, iend, ihdr, makePng, pngOf } from '../test/support/png'
import { seededRandom } from '../test/support/random'
import { hasTool, race, runTool, type Bench, type Suite } from './harness'

/** An RGB image as libpng writes it: Paeth residuals, in IDATs of 8 KiB. */
function photograph(size: Size, residual: () => number): Buffer {
  const rowBytes = 1 + size.width * 3
  const rows = Buffer.alloc(rowBytes * size.height)
  for (let at = 0; at < rows.length; at++) rows[at] = at % rowBytes === 0 ? 4 : residual()
  const stream = deflateSync(rows, { level: 4 })
  const data = Array.from({ length: Math.ceil(stream.length / 8192) }, (_, index) =>
    chunk('IDAT', stream.subarray(index * 8192, (index + 1) * 8192)),
  )
  return pngOf(ihdr({ ...size, colorType: 2 }), ...data, iend)
}

const millionChunks = (): Buffer => makePng({ before: [Buffer.alloc(16e6, chunk('tEXt', 'a\0bc'))] })

async function checkSound(path: string): Promise<void> {
  const { problems } = await inspect({ source: (await openFile(path)).content })
  if (problems.length > 0) throw new Error(`The bench's file should be sound: ${problems[0].message}`)
}

async function againstPngcheck(bench: Bench, photo: string, megabytes: string): Promise<void> {
  const pngcheck = (path: string) => () => runTool('pngcheck', ['-q', path])
  const unit = { against: 'pngcheck', unit: 'ms' } as const
  const [ours, command, reference] = await race(
    [
      () => checkSound(photo),
      () => runTool(process.execPath, ['bin/bytescope.js', 'inspect', photo]),
      pngcheck(photo),
    ],
    7,
  )
  bench.report({
    name: `Full check of a ${megabytes} MB PNG`,
    ours,
    reference,
    ...unit,
    atMost: { ratio: 1 },
  })
  bench.report({ name: 'The same as a command, with the start of Node', ours: command, reference, ...unit })

  const noise = join(bench.folder, 'noise.png')
  const random = seededRandom(2)
  writeFileSync(
    noise,
    photograph({ width: 2900, height: 2900 }, () => random.below(256)),
  )
  const [stored, storedReference] = await race([() => checkSound(noise), pngcheck(noise)], 7)
  bench.report({
    name: 'Full check of 25 MB of incompressible noise',
    ours: stored,
    reference: storedReference,
    ...unit,
  })

  const many = join(bench.folder, 'many.png')
  writeFileSync(many, millionChunks())
  const lastPage = async (): Promise<unknown> =>
    fieldPage(
      { source: (await openFile(many)).content, parser: 'png' },
      { path: [], start: 999_900, count: 100 },
    )
  const [page, check, manyReference] = await race([lastPage, () => checkSound(many), pngcheck(many)], 3)
  bench.report({
    name: 'A million chunks: last page of the tree',
    ours: page,
    reference: manyReference,
    ...unit,
  })
  bench.report({ name: 'A million chunks: full check', ours: check, reference: manyReference, ...unit })
}

async function twoTrees(bench: Bench): Promise<void> {
  const path = join(bench.folder, 'two.png')
  writeFileSync(path, millionChunks())
  const [a, b] = [(await openFile(path)).content, (await openFile(path)).content]
  const queries = (sources: Content[]) => async () => {
    for (let index = 0; index < 20; index++)
      await fieldPage({ source: sources[index % 2], parser: 'png' }, { path: [], start: 999_900, count: 100 })
  }
  const [ours, reference] = await race([queries([a, b]), queries([a, a])])
  bench.report({
    name: 'Two trees of a million chunks: 20 alternating queries',
    ours,
    reference,
    against: 'repeated queries',
    unit: 'ms',
    atMost: { ratio: 2 },
  })
}

const suite: Suite = async (bench) => {
  const size = { width: 4800, height: 3600 }
  const random = seededRandom(1)
  // Small residuals compress about 2:1, as a photograph's do.
  const bytes = photograph(size, () => Math.round((random.next() - random.next()) * 6))
  const photo = join(bench.folder, 'photo.png')
  writeFileSync(photo, bytes)
  const megabytes = (bytes.length / 1e6).toFixed(0)
  if (hasTool('pngcheck')) await againstPngcheck(bench, photo, megabytes)
  else bench.skip('Full check of a PNG', 'pngcheck is not installed')
  await twoTrees(bench)

  const view = { frame: null, region: { x: 0, y: 0, ...size }, mostPixels: 2 ** 19 }
  const preview = async (): Promise<unknown> =>
    runJob(renderJob, { source: (await openFile(photo)).content, ...view })
  const [ours, reference] = await race([preview, () => PNG.sync.read(bytes)], 3)
  bench.report({ name: `Preview of the ${megabytes} MB PNG`, ours, reference, against: 'pngjs', unit: 'ms' })
}

export default suite
