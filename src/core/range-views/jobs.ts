import type { ArrayLayout, Plot, TextPage } from '@shared/bridge/range-views'
import type { Content } from '../bytes/content'
import { jobType } from '../jobs/job'
import type { JsonState } from './json-layout'

/** The state of the JSON layout at the start of a page. */
export interface Checkpoint extends JsonState {
  page: number
}

export interface TextPageParams {
  /** The range on show. */
  source: Content
  page: number
  /** Encodings, in the order in which they are tried before detection. */
  chosen: string | null
  declared: string | null
  identified: string | null
  laysOutJson: boolean
  /** One at or before `page`, from an earlier job on the same text. It spares reading from the start. */
  resume?: Checkpoint
}

export const textPageJob = jobType<TextPageParams, TextPage & { checkpoints: Checkpoint[] }>('text-page')

export const plotJob = jobType<{ source: Content; array: ArrayLayout; readsAll: boolean }, Plot>('plot')
