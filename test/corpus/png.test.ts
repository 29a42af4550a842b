import { readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { Content } from '@core/bytes/content'
import { inspect } from '@core/inspection/inspect'
import format from '@core/formats/png/format'
import { unsupervised } from '@core/jobs/job'
import {
  decode,
  eightBit,
  expectSound,
  expectTiling,
  pictureOf,
  referencePixels,
  repaired,
  treeOf,
  visible,
} from '../support/png-checks'
import { corpusRows, hasCorpus } from '../support/unit'

const rows = corpusRows('png.tsv')
const read = (file: string) => readFileSync(rows.find((row) => row.file === file)!.path)

describe.skipIf(!hasCorpus)('the PNG corpus', () => {
  it('has rows', () => expect(rows.length).toBeGreaterThan(200))

  it.for(rows)('$file is $verdict', async (row) => {
    const bytes = readFileSync(row.path)
    const { identity, summary, problems } = await inspect({ source: Content.fromBytes(bytes) })
    if (row.verdict === 'not-png') return expect(identity.name).toMatch(/JPEG 2000/)

    expect(identity).toMatchObject({ mime: 'image/png', parser: 'png' })
    expectTiling(await treeOf(bytes), 0, bytes.length)
    const worst = ['error', 'warning'].find((level) => problems.some(({ severity }) => severity === level))
    if (row.verdict !== 'any') expect(worst ?? 'valid', JSON.stringify(problems)).toBe(row.verdict)
    if (row.width) {
      const [width, height, bitDepth, colorType] = [
        row.width,
        row.height,
        row.bit_depth,
        row.colour_type,
      ].map(Number)
      expect(summary).toMatchObject({ width, height, bitDepth, colorType })
    }
    if (row.verdict !== 'valid') return
    expect(summary.frames).toBe(Number(/num_frames=(\d+)/.exec(row.note)?.[1] ?? 1))
    expect(await format.extent!(Content.fromBytes(Buffer.concat([bytes, bytes])), unsupervised)).toBe(
      bytes.length,
    )
    const ours = visible(eightBit((await decode(bytes)).raster.samples))
    expect(ours.equals(visible(referencePixels(bytes)))).toBe(true)
  })

  // The suite's author drew each of these to end as a solid green rectangle.
  it.for(
    rows.filter(
      ({ file, verdict }) =>
        verdict === 'valid' &&
        /^apng\/(blend_op|dispose_op_(none|prev)|single|split)/.test(file) &&
        !/transparent|previous_first/.test(file),
    ),
  )('$file ends solid green', async ({ path }) => {
    const picture = pictureOf(readFileSync(path))
    const { raster } = await picture.decode(picture.frames.length - 1, unsupervised)
    expect(new Set(new Uint32Array(raster.samples.buffer))).toEqual(new Set([0xff00ff00]))
  })

  it.for([
    ...['xcsn0g01', 'xhdn0g08', 'xs1n0g01', 'xs2n0g01', 'xs4n0g01', 'xs7n0g01', 'xcrn0g04', 'xlfn0g04'].map(
      (name) => `pngsuite/${name}.png`,
    ),
    ...[
      'sequence_fdat_fctl',
      'sequence_gap',
      'sequence_reorder',
      'sequence_repeat',
      'syntax_num_frames_high',
      'syntax_num_frames_invalid',
      'chunk_actl_after_idat',
    ].map((name) => `apng/${name}.png`),
    'png-real/skitch-bad-crc.png',
  ])('repairs %s', async (file) => expectSound((await repaired(read(file))).bytes))
})
