import type { ArrayLayout, Plot } from '@shared/bridge/range-views'
import type { Content } from '../bytes/content'
import { jobType } from '../jobs/job'

export const plotJob = jobType<{ source: Content; array: ArrayLayout; readsAll: boolean }, Plot>('plot')
