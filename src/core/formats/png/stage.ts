import type { Control } from '../../jobs/job'

/** A control whose whole progress is `steps` of `count` in another's, from step `index`. */
export const stage = (control: Control, index: number, count: number, steps = 1): Control => ({
  checkCancelled: () => control.checkCancelled(),
  progress: (done, total) => control.progress(index + steps * Math.min(1, done / Math.max(1, total)), count),
})
