import type { Control } from '../../jobs/job'

/** Reports one of two passes over a file as its half of the work. */
export const progressPart = (control: Control, pass: 0 | 1): Control => ({
  progress: (done, total) => control.progress(pass * total + done, 2 * total),
  checkCancelled: () => control.checkCancelled(),
})
