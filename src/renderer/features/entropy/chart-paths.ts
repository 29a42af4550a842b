import { byteClasses, type Profile } from '@shared/analysis/profile'

export const classColors = ['var(--border-strong)', 'var(--hue-1)', 'var(--hue-2)', 'var(--hue-4)']

/** The area under values from 0 to 1, for a view box with one unit a value and a height of 1. */
export function stepArea(values: ArrayLike<number>): string {
  const steps = Array.from(values, (value, index) => `V${(1 - value).toFixed(3)}H${index + 1}`)
  return `M0 1${steps.join('')}V1Z`
}

export const entropyArea = ({ entropies }: Profile): string => stepArea(entropies.map((bits) => bits / 8))

/** Stacked areas, to be drawn in this order: each covers the lower part of the one before. */
export function classAreas({ classShares, entropies }: Profile): { path: string; color: string }[] {
  const tops = new Float32Array(entropies.length)
  const areas = byteClasses.map((_name, byteClass) => {
    for (let bin = 0; bin < tops.length; bin++) tops[bin] += classShares[bin * byteClasses.length + byteClass]
    return { path: stepArea(tops), color: classColors[byteClass] }
  })
  return areas.reverse()
}

/** In bins. It cuts the last bin, which may be short, to its true width. */
export const chartWidth = ({ range, binLength }: Profile): number => range.length / binLength

export function describeBin(profile: Profile, bin: number): string {
  const shares = byteClasses
    .map((name, index) => ({
      name,
      percent: Math.round(100 * profile.classShares[bin * byteClasses.length + index]),
    }))
    .filter(({ percent }) => percent > 0)
    .map(({ name, percent }) => `${percent}% ${name.toLowerCase()}`)
  return `${profile.entropies[bin].toFixed(2)} bits a byte; ${shares.join(', ')}`
}
