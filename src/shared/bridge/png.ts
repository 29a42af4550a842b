import * as v from 'valibot'
import {
  joinLimits,
  type FrameIndex,
  type JoinCandidate,
  type PictureInfo,
  type PixelValue,
  type Rendering,
} from '../png'
import { countSchema, defineCall, idSchema, offsetSchema } from './contract'

const coordinate = countSchema(2 ** 31)
const frameOfTab = { id: idSchema, frame: v.nullable(coordinate) }

export const describePicture = defineCall<PictureInfo>()('png.describe', { id: idSchema })
export const renderPicture = defineCall<Rendering>()('png.render', {
  ...frameOfTab,
  region: v.object({ x: coordinate, y: coordinate, width: coordinate, height: coordinate }),
  /** The region is reduced until it has no more pixels than this. */
  mostPixels: countSchema(2 ** 23),
})
export const readPixel = defineCall<PixelValue | null>()('png.pixel', {
  ...frameOfTab,
  x: coordinate,
  y: coordinate,
})
/** The frame whose chunks hold a byte, if any does. */
export const findFrame = defineCall<{ frame: FrameIndex } | null>()('png.frameAt', {
  id: idSchema,
  offset: offsetSchema,
})
export const exportFrames = defineCall<{ count: number; folder: string }>()('png.exportFrames', {
  id: idSchema,
})

/** Without `tabs`, asks for files. */
export const addJoinCandidates = defineCall<JoinCandidate[]>()('png.addCandidates', { tabs: v.boolean() })
export const dropJoinCandidates = defineCall()('png.dropCandidates', {})
export const joinCandidates = defineCall()('png.join', {
  frames: v.pipe(
    v.array(v.object({ token: idSchema, delayMs: countSchema(joinLimits.delayMs) })),
    v.maxLength(joinLimits.inputs),
  ),
  plays: countSchema(joinLimits.plays),
})
