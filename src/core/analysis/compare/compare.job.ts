import { implementJob } from '../../jobs/job'
import { compareJob } from './compare'
import { Differ } from './differ'

const batchLimit = 4 * 2048
const batchAgeMs = 100

export default implementJob(compareJob, ({ a, b, isWatched }, control) => {
  const batch: number[] = []
  let sentAt = 0
  function send(): void {
    if (batch.length === 0) return
    sentAt = Date.now()
    control.emit(Float64Array.from(batch.splice(0)))
  }

  new Differ(a, b, {
    difference({ from, to }) {
      if (batch.push(from.a, to.a - from.a, from.b, to.b - from.b) >= batchLimit) send()
    },
    progress(fraction) {
      control.progress(fraction, 1)
      if (isWatched && batch.length > 0 && Date.now() - sentAt > batchAgeMs) send()
    },
  }).run()
  send()
})
