import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { seededRandom } from '../test/support/random'
import { runCommandLine } from './command-line'
import { hasTool, race, runTool, type Suite } from './harness'

const [width, height] = [6000, 4000]

const suite: Suite = async (bench) => {
  if (!hasTool('djpeg')) return bench.skip('Check a JPEG', 'djpeg is missing')
  const [pixmap, file] = ['noise.ppm', 'noise.jpg'].map((name) => join(bench.folder, name))
  const pixels = seededRandom(1)
    .bytes(3 * width * height)
    .map((byte) => 100 + byte / 5)
  writeFileSync(pixmap, Buffer.concat([Buffer.from(`P6 ${width} ${height} 255\n`), pixels]))
  for (const process of ['baseline', 'progressive']) {
    runTool('cjpeg', ['-quality', '95', `-${process}`, '-outfile', file, pixmap])
    const [ours, reference] = await race([
      () => runCommandLine(['inspect', file]),
      () => runTool('djpeg', ['-outfile', '/dev/null', file]),
    ])
    bench.report({
      name: `Check a ${process} JPEG of 24 megapixels, whole command`,
      ours,
      reference,
      against: 'djpeg',
      unit: 'ms',
      atMost: { ratio: 4 },
    })
  }
}

export default suite
