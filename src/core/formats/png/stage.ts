import type { Control } from '../../jobs/job'

/** A control whose whole progress is step `index` of `count` in another's. */
export const stage = (control: Control, index: number, count: number): Control => ({
  checkCancelled: () => control.checkCancelled(),
  progress: (done, total) => control.progress(index + Math.min(1, done / Math.max(1, total)), count),
})
