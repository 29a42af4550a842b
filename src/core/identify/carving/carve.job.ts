import { embeddedLimit, type Embedded } from '@shared/carving'
import { rangeEnd, type ByteRange } from '@shared/range'
import type { Content } from '../../bytes/content'
import { implementJob, quietly } from '../../jobs/job'
import { known } from '../sniffing/catalogue'
import { detectBehindId3 } from '../sniffing/id3'
import { identifyByParser } from '../sniffing/identify'
import { probeOf } from '../../structure/probe'
import { carveJob } from './carve'
import { kinds, type Kind } from './kinds'
import { findSignatures } from './scan'

const batchIntervalMs = 100

async function describe(source: Content, range: ByteRange): Promise<Embedded> {
  const part = source.slice(range)
  const probe = probeOf(part)
  // A PDF whose first lines are unusual is measured, though its parser is not certain of it.
  const { name, mime, extension } =
    (await identifyByParser(probe)) ?? (await detectBehindId3(part, probe.head)) ?? known('pdf')
  return { ...range, name, mime, extension: extension ?? 'bin' }
}

export default implementJob(carveJob, async ({ source }, control) => {
  const quiet = quietly(control)
  let batch: Embedded[] = []
  let sentAt = Date.now()
  function send(): void {
    if (batch.length > 0) control.emit(batch)
    batch = []
    sentAt = Date.now()
  }
  function progress(done: number, total: number): void {
    if (batch.length > 0 && Date.now() - sentAt > batchIntervalMs) send()
    control.progress(done, total)
  }

  let count = 0
  const memberEnds = new Map<Kind, number>()
  for (const { kind, offset } of findSignatures(source, kinds, { ...quiet, progress })) {
    if (offset < (memberEnds.get(kind) ?? 0)) continue
    control.checkCancelled()
    const range = await kind.confirm(source, offset, quiet)
    if (!range) continue
    if (count++ === embeddedLimit) break
    if (kind.hasMembers) memberEnds.set(kind, rangeEnd(range))
    batch.push(await describe(source, range))
  }
  send()
  return { complete: count <= embeddedLimit }
})
