import type { FrameIndex, PictureInfo, PixelValue, Region, Rendering } from '@shared/png'
import type { Content } from '../../bytes/content'
import { jobType } from '../../jobs/job'

interface OfFrame {
  source: Content
  frame: FrameIndex
}

export interface JoinParams {
  sources: Content[]
  /** For each source, its name in messages and its delay. An animated source keeps its own delays. */
  inputs: { name: string; delayMs: number }[]
  plays: number
  fd: number
}

// All but the last share one decoded picture, so start them with the same affinity.
export const describeJob = jobType<{ source: Content }, PictureInfo>('png-preview.describe')
export const renderJob = jobType<OfFrame & { region: Region; mostPixels: number }, Rendering>(
  'png-preview.render',
)
export const pixelJob = jobType<OfFrame & { x: number; y: number }, PixelValue | null>('png-preview.pixel')
export const frameAtJob = jobType<{ source: Content; offset: number }, { frame: FrameIndex } | null>(
  'png-preview.frame-at',
)
export const frameFileJob = jobType<OfFrame & { fd: number }, void>('png-preview.frame-file')
export const joinJob = jobType<JoinParams, { frames: number }>('png-join')
