import { basename } from 'node:path'
import { readBytes } from '@core/bytes/byte-source'
import type { Content } from '@core/bytes/content'
import { openFile } from '@core/files/open-file'
import { spool } from '@core/files/spool'
import { describeJob, joinJob } from '@core/formats/png/jobs'
import { readSignature } from '@core/formats/png/signature'
import { runJob } from '@core/jobs/run-job'
import { formatCount } from '@shared/display'
import { UserError } from '@shared/errors'
import { joinLimits, type JoinCandidate } from '@shared/png'
import type { CallContext } from '../../app/bridge/handle'
import type { AppWindow } from '../../app/windows/app-window'
import { chooseFiles } from '../../app/windows/dialogs'

interface Held {
  name: string
  content: Content
}

/** What a window's join dialog has been given. The page knows each only by its token. */
const held = new WeakMap<AppWindow, Map<number, Held>>()
let nextToken = 1

const isPng = async (content: Content): Promise<boolean> =>
  readSignature(await readBytes(content, 0, 64)) !== null

async function addCandidate(
  name: string,
  open: () => Promise<Content>,
  { window, signal }: CallContext,
): Promise<JoinCandidate> {
  const token = nextToken++
  try {
    const content = await open()
    if (!(await isPng(content))) throw new UserError('It is not a PNG.')
    const picture = await runJob(describeJob, { source: content }, { signal })
    held.set(window, (held.get(window) ?? new Map<number, Held>()).set(token, { name, content }))
    return { token, name, picture, fault: null }
  } catch (error) {
    if (!(error instanceof UserError)) throw error
    return { token, name, picture: null, fault: error.message }
  }
}

export async function addCandidates(fromTabs: boolean, context: CallContext): Promise<JoinCandidate[]> {
  const candidates: JoinCandidate[] = []
  if (fromTabs) {
    for (const { name, content } of [...context.window.workspace.tabs])
      if (await isPng(content)) candidates.push(await addCandidate(name, async () => content, context))
    return candidates
  }
  const paths = await chooseFiles(context.window, 'Add Frames')
  if (paths.length > joinLimits.inputs)
    throw new UserError(`At most ${formatCount(joinLimits.inputs)} files can be joined.`)
  // So that frame-10 follows frame-9.
  paths.sort(new Intl.Collator('en', { numeric: true }).compare)
  for (const path of paths) {
    context.onProgress(candidates.length, paths.length)
    candidates.push(await addCandidate(basename(path), async () => (await openFile(path)).content, context))
  }
  return candidates
}

export const dropCandidates = (window: AppWindow): void => void held.delete(window)

/** Opens the animation as a new, unsaved tab. */
export async function join(
  frames: { token: number; delayMs: number }[],
  plays: number,
  context: CallContext,
): Promise<void> {
  const chosen = frames.map(({ token, delayMs }) => {
    const candidate = held.get(context.window)?.get(token)
    if (!candidate) throw new UserError('One of the frames is no longer available. Add it again.')
    return { ...candidate, delayMs }
  })
  const sources = chosen.map(({ content }) => content)
  const inputs = chosen.map(({ name, delayMs }) => ({ name, delayMs }))
  const { content } = await spool((fd) => runJob(joinJob, { sources, inputs, plays, fd }, context))
  context.window.workspace.open({ name: 'animation.png', content, unsaved: true })
}
