import { describeJob, frameAtJob, pixelJob, renderJob } from '@core/formats/png/jobs'
import type { JobOptions } from '@core/jobs/job'
import { runJob } from '@core/jobs/run-job'
import * as calls from '@shared/bridge/png'
import { handle, type CallContext } from '../../app/bridge/handle'

const onPicture = (id: number, { signal, onProgress }: CallContext): JobOptions<never> => ({
  signal,
  onProgress,
  affinity: `picture ${id}`,
})

handle(calls.describePicture, ({ id }, context) =>
  runJob(describeJob, { source: context.tab(id).content }, onPicture(id, context)),
)

handle(calls.renderPicture, ({ id, ...view }, context) =>
  runJob(renderJob, { source: context.tab(id).content, ...view }, onPicture(id, context)),
)

handle(calls.readPixel, ({ id, ...place }, context) =>
  runJob(pixelJob, { source: context.tab(id).content, ...place }, onPicture(id, context)),
)

handle(calls.findFrame, ({ id, offset }, context) =>
  runJob(frameAtJob, { source: context.tab(id).content, offset }, onPicture(id, context)),
)

handle(calls.exportFrames, async ({ id }, context) =>
  (await import('./export-frames')).exportFrames(context.tab(id), context),
)

handle(calls.addJoinCandidates, async ({ tabs }, context) =>
  (await import('./join')).addCandidates(tabs, context),
)

handle(calls.dropJoinCandidates, async (_, { window }) => (await import('./join')).dropCandidates(window))

handle(calls.joinCandidates, async ({ frames, plays }, context) =>
  (await import('./join')).join(frames, plays, context),
)
