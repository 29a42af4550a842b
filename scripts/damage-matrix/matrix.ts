import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { crc32 } from 'node:zlib'
import { readBytesSync } from '@core/bytes/byte-source'
import { Content } from '@core/bytes/content'
import { repair } from '@core/inspection/repair'
import { seededRandom } from '../../test/support/random'
import { damages } from './damage'
import type { Reading } from './readers'
import type { Sample } from './samples'

/** All but `refused` end with status 0. The last two break the rule. */
export const outcomes = [
  /** The output is the original. */
  'exact',
  /** Some bytes differ, but the reader gets the original's contents. */
  'same contents',
  /** The reader opens it, and the report has a salvage or a warning. */
  'stated',
  /** An exact copy, in which the reader finds no fault either. */
  'no evidence',
  /** The report says that the format is not checked. */
  'not checked',
  /** Status 1. */
  'refused',
  /** The reader refuses it. */
  'unreadable',
  /** Fixes that claim proof gave other contents. */
  'wrong',
] as const

export type Outcome = (typeof outcomes)[number]

export interface Trial {
  sample: string
  damage: string
  isPlaced: boolean
  at?: number
  outcome: Outcome
  /** The fixes and warnings, and the reader's complaint. */
  story: string
  damaged: Buffer
}

export const breaksRule = ({ outcome }: Trial): boolean => outcome === 'unreadable' || outcome === 'wrong'

export const describeTrial = ({ sample, damage, at, outcome, story }: Trial): string =>
  `${outcome}: ${sample}, ${damage}${at === undefined ? '' : ` at ${at}`}: ${story}`

/** Damages a sample in each way, `repeats` times where the place varies, repairs it and judges the output. */
export async function* trials(
  sample: Sample,
  { seed, repeats, folder }: { seed: number; repeats: number; folder: string },
): AsyncGenerator<Trial> {
  const original = sample.make(seed)
  const fileName = join(folder, `trial.${sample.extension}`)
  const read = (bytes: Buffer): Reading => {
    writeFileSync(fileName, bytes)
    return sample.read(fileName)
  }
  const expected = read(original)
  if ('refusal' in expected) throw new Error(`The ${sample.name} sample is not sound. ${expected.refusal}`)

  async function judge(damaged: Buffer): Promise<Pick<Trial, 'outcome' | 'story'>> {
    const { content, fixed, remaining, identity, isReadable } = await repair({
      source: Content.fromBytes(damaged),
      fileName,
    })
    const output = readBytesSync(content, 0, content.size)
    const warnings = remaining.filter(({ severity }) => severity !== 'info')
    const story = [
      ...fixed.map(({ fix }) => `${fix.label} (${fix.kind}).`),
      ...warnings.map(({ message }) => message),
    ].join(' ')
    if (!isReadable) return { outcome: 'refused', story }
    if (output.equals(original)) return { outcome: 'exact', story }
    if (!identity.parser) return { outcome: 'not checked', story: `${story} Named ${identity.name}.` }
    const reading = read(output)
    if ('refusal' in reading) return { outcome: 'unreadable', story: `${story} ${reading.refusal}` }
    if (warnings.length > 0 || fixed.some(({ fix }) => fix.kind === 'salvage'))
      return { outcome: 'stated', story }
    if (fixed.length === 0) return { outcome: 'no evidence', story }
    return {
      outcome: 'contents' in expected && reading.contents === expected.contents ? 'same contents' : 'wrong',
      story,
    }
  }

  for (const { name, isPlaced, apply } of damages) {
    const random = seededRandom(crc32(`${sample.name} ${name} ${seed}`))
    for (let left = isPlaced ? repeats : 1; left > 0; left--) {
      const { bytes: damaged, at } = apply(original, random)
      if (damaged.equals(original)) continue
      yield { sample: sample.name, damage: name, isPlaced, at, damaged, ...(await judge(damaged)) }
    }
  }
}
