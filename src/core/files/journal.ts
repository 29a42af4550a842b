import { crc32 } from 'node:zlib'
import * as v from 'valibot'
import { clamp, type ByteRange } from '@shared/range'
import { chunkSize, readBytes } from '../bytes/byte-source'
import { Content } from '../bytes/content'
import { disk, ignore, readUpTo, writeFully } from './disk'
import { FileBacking } from './file-backing'
import { digestRanges, sampleRanges } from './file-samples'
import { setModified } from './file-stamp'
import { batchesOf, streamRanges } from './range-batches'
import { RangeMap } from './range-map'
import { countSchema, expectVersion, stampSchema, StoredDataError } from './stored-data'

const journalVersion = 1
const heartbeatMs = 500

const planSchema = v.object({
  path: v.string(),
  before: stampSchema,
  after: stampSchema,
  ranges: v.array(v.object({ offset: countSchema, length: countSchema })),
  witness: v.optional(v.object({ born: v.nullable(v.string()), untouched: v.string() })),
})

/** The ranges ascend, and include all that lies between the two sizes. */
export type JournalPlan = v.InferOutput<typeof planSchema>
type Side = 'before' | 'after'
type Advance = (count: number) => void

export const rangesOn = (side: Side, plan: JournalPlan): ByteRange[] =>
  plan.ranges.map(({ offset, length }) => ({ offset, length: clamp(plan[side].size - offset, 0, length) }))

export const lengthOn = (side: Side, plan: JournalPlan): number =>
  rangesOn(side, plan).reduce((sum, { length }) => sum + length, 0)

/** What tells a file from another that comes by its name or inode: its birth, and bytes that the write leaves alone. */
export async function witnessOf(fd: number, plan: JournalPlan): Promise<NonNullable<JournalPlan['witness']>> {
  const { birthtimeNs, ctimeNs } = await disk.fstat(fd)
  const written = new RangeMap(plan.ranges.map((range) => ({ ...range, position: 0 })))
  const untouched = sampleRanges(Math.min(plan.before.size, plan.after.size))
    .flatMap((range) => written.split(range))
    .filter(({ position }) => position === null)
  return {
    // A system that knows no birth time gives 0, or the change time.
    born: birthtimeNs > 0n && birthtimeNs !== ctimeNs ? String(birthtimeNs) : null,
    untouched: String(await digestRanges(fd, untouched)),
  }
}

/** The old and the new bytes of every range that a write in place touches. docs/saving.md gives the format. */
export class Journal {
  private readonly stored: Content

  private constructor(
    private readonly fd: number,
    readonly plan: JournalPlan,
    start: number,
  ) {
    const size = start + lengthOn('before', plan) + lengthOn('after', plan)
    this.stored = Content.of(new FileBacking({ fd, size, name: 'The journal' }), start)
  }

  /** Borrows the descriptor, as `read` does. */
  static async write(
    fd: number,
    plan: JournalPlan,
    contents: Record<Side, Content>,
    advance: Advance,
  ): Promise<Journal> {
    const header = Buffer.from(`${JSON.stringify({ version: journalVersion, ...plan })}\n`)
    let checksum = crc32(header)
    await writeFully(fd, header)
    for (const side of ['before', 'after'] as const) {
      for await (const chunk of streamRanges(contents[side], rangesOn(side, plan))) {
        checksum = crc32(chunk, checksum)
        await writeFully(fd, chunk)
        advance(chunk.length)
      }
    }
    const trailer = Buffer.alloc(4)
    trailer.writeUInt32LE(checksum)
    await writeFully(fd, trailer)
    await disk.fsync(fd)
    return new Journal(fd, plan, header.length)
  }

  static async read(fd: number): Promise<Journal> {
    const size = Number((await disk.fstat(fd)).size)
    const file = Content.of(new FileBacking({ fd, size, name: 'The journal' }))
    const header = await firstLine(file)
    const fields = JSON.parse(header.toString()) as Record<string, unknown>
    expectVersion(fields.version, journalVersion)
    const journal = new Journal(fd, v.parse(planSchema, fields), header.length)
    if (size !== header.length + journal.stored.size + 4) throw StoredDataError.damaged()
    let checksum = 0
    for await (const chunk of file.stream({ offset: 0, length: size - 4 })) checksum = crc32(chunk, checksum)
    if (checksum !== (await readBytes(file, size - 4, 4)).readUInt32LE()) throw StoredDataError.damaged()
    return journal
  }

  /** What the file holds: one side, a mix of the two, or something that this write cannot have left. */
  async compare(target: number): Promise<Side | 'mixed' | 'foreign'> {
    const size = Number((await disk.fstat(target)).size)
    const sizes = [this.plan.before.size, this.plan.after.size]
    if (size < Math.min(...sizes) || size > Math.max(...sizes)) return 'foreign'
    let [isBefore, isAfter] = sizes.map((expected) => expected === size)
    for await (const batch of this.batches(target)) {
      for (const { present, before, after } of batch) {
        isBefore &&= present.equals(before)
        isAfter &&= present.equals(after)
        if (present.equals(before) || present.equals(after)) continue
        // After a power cut, what a file gained may read as zeros.
        if (!present.every((byte, index) => byte === (before[index] ?? 0) || byte === after[index]))
          return 'foreign'
      }
    }
    return isBefore ? 'before' : isAfter ? 'after' : 'mixed'
  }

  /** Gives the file the bytes and size of one side. Only what differs is written, so undoing needs no new space. */
  async apply(target: number, side: Side, advance: Advance = ignore): Promise<void> {
    const { size } = this.plan[side]
    let beatAt = 0
    const beat = async (): Promise<void> => {
      if (Date.now() - beatAt < heartbeatMs) return
      beatAt = Date.now()
      await disk.futimes(this.fd, new Date(), new Date()).catch(ignore)
    }
    await beat()
    // A write that keeps the length must not cut off what another program appends meanwhile.
    const mayCut = Math.max(this.plan.before.size, this.plan.after.size) > size
    if (mayCut && Number((await disk.fstat(target)).size) > size) await disk.ftruncate(target, size)
    for await (const batch of this.batches(target)) {
      await beat()
      const writes = batch.map(({ offset, present, [side]: wanted }) => {
        let end = present.equals(wanted) ? 0 : wanted.length
        while (end > 0 && present[end - 1] === wanted[end - 1]) end--
        return writeFully(target, wanted.subarray(0, end), offset)
      })
      // No write may still be under way when a failure starts the rollback.
      await Promise.allSettled(writes)
      await Promise.all(writes)
      advance(batch.reduce((sum, part) => sum + part[side].length, 0))
    }
  }

  /** Makes the file durable, with the modification time by which recovery logs know that side. */
  async seal(target: number, side: Side | null): Promise<void> {
    if (side) await setModified(target, this.plan[side])
    await disk.fsync(target)
  }

  /** Whether the file was written to after this journal's last sign of life, and so by another program. */
  async wasOutlived(target: number): Promise<boolean> {
    const [file, journal] = await Promise.all([disk.fstat(target), disk.fstat(this.fd)])
    return Number(file.mtimeMs - journal.mtimeMs) > 4 * heartbeatMs
  }

  /** Each range as it was, as it should become, and as it is in the file. */
  private async *batches(
    target: number,
  ): AsyncGenerator<({ offset: number } & Record<Side | 'present', Buffer>)[]> {
    const positions = { before: 0, after: lengthOn('before', this.plan) }
    const take = async (side: Side, ranges: ByteRange[]): Promise<Buffer[]> => {
      const plan = { ...this.plan, ranges }
      const bytes = await readBytes(this.stored, positions[side], lengthOn(side, plan))
      positions[side] += bytes.length
      let used = 0
      return rangesOn(side, plan).map(({ length }) => bytes.subarray(used, (used += length)))
    }
    for (const ranges of batchesOf(this.plan.ranges)) {
      const [before, after, ...present] = await Promise.all([
        take('before', ranges),
        take('after', ranges),
        ...ranges.map((range) => readRange(target, range)),
      ])
      yield ranges.map(({ offset }, at) => ({
        offset,
        before: before[at],
        after: after[at],
        present: present[at],
      }))
    }
  }
}

async function readRange(fd: number, { offset, length }: ByteRange): Promise<Buffer> {
  const bytes = Buffer.allocUnsafe(length)
  return bytes.subarray(0, await readUpTo(fd, bytes, offset))
}

async function firstLine(file: Content): Promise<Buffer> {
  let start = 0
  for await (const chunk of file.stream({ offset: 0, length: 256 * chunkSize })) {
    if (chunk.includes('\n')) return readBytes(file, 0, start + chunk.indexOf('\n') + 1)
    start += chunk.length
  }
  throw StoredDataError.damaged()
}
