import { plural } from '@shared/display'
import { dimensions } from '../header'
import { delayMs } from '../images'
import { openAction } from '../operation-names'
import { IDAT } from './critical'
import { oneOf, positive, side, unsigned, type Definition } from './values'

const plays = (count: number): string => (count === 0 ? 'loops for ever' : `plays ${plural(count, 'time')}`)

export const acTL: Definition = (d) => {
  const frames = d.u32('frames', positive)
  return `${plural(frames, 'frame')}, ${plays(d.u32('plays', { ...unsigned, meaning: plays }))}`
}

export const fcTL: Definition = (d, { png, chunk }) => {
  d.u32('sequence', unsigned)
  const size = { width: d.u32('width', side), height: d.u32('height', side) }
  const position = `${d.u32('x', unsigned)}, ${d.u32('y', unsigned)}`
  const numerator = d.u16('delayNumerator')
  const delay = (denominator: number): string => `${Number(delayMs(numerator, denominator).toFixed(1))} ms`
  const denominator = d.u16('delayDenominator', { meaning: delay })
  d.u8('dispose', oneOf(['none', 'background', 'previous']))
  d.u8('blend', oneOf(['source', 'over']))
  if (png.layout.countOf('acTL') > 0)
    d.describe(() => ({ actions: [openAction('Open Frame as a PNG', 'frame.png', 'picture', chunk.offset)] }))
  return `${delay(denominator)}, ${dimensions(size)} at ${position}`
}

export const fdAT: Definition = (d, context) => {
  d.u32('sequence', unsigned)
  return IDAT(d, context)
}
