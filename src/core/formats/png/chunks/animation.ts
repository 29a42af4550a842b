import { plural } from '@shared/display'
import { dimensions } from '../header'
import { delayMs } from '../images'
import { openAction } from '../operation-names'
import type { Definition } from './chunk-reader'
import { imageData, pixels } from './critical'

const plays = (count: number): string => (count === 0 ? 'loops for ever' : `plays ${plural(count, 'time')}`)

export const acTL: Definition = (read) => {
  const frames = read.integer('frames', 'u32', { min: 1 })
  return `${plural(frames, 'frame')}, ${plays(read.integer('plays', 'u32', { meaning: plays }))}`
}

export const fcTL: Definition = (read) => {
  read.integer('sequence', 'u32')
  const width = read.integer('width', 'u32', { min: 1, meaning: pixels })
  const height = read.integer('height', 'u32', { min: 1, meaning: pixels })
  const x = read.integer('x', 'u32')
  const y = read.integer('y', 'u32')
  const numerator = read.integer('delayNumerator', 'u16')
  const delay = (denominator: number): string => `${Number(delayMs(numerator, denominator).toFixed(1))} ms`
  const denominator = read.integer('delayDenominator', 'u16', { meaning: delay })
  read.integer('dispose', 'u8', { names: { 0: 'none', 1: 'background', 2: 'previous' } })
  read.integer('blend', 'u8', { names: { 0: 'source', 1: 'over' } })
  if (read.png.layout.countOf('acTL') > 0)
    read.actions.push(openAction('Open Frame as a PNG', 'frame.png', 'picture', read.chunk.offset))
  return `${delay(denominator)}, ${dimensions({ width, height })} at ${x}, ${y}`
}

export const fdAT: Definition = (read) => {
  read.integer('sequence', 'u32')
  return imageData(read)
}
