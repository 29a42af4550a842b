import { crc32 } from 'node:zlib'
import * as v from 'valibot'
import { clamp, rangeEnd, type ByteRange } from '@shared/range'
import { chunkSize, readBytes } from '../bytes/byte-source'
import { Content } from '../bytes/content'
import { disk, ignore, readUpTo, writeFully } from './disk'
import { FileBacking } from './file-backing'
import { setModified } from './file-stamp'
import { expectVersion, StoredDataError } from './set-aside'
import { countSchema, stampSchema } from './stored-schemas'

const journalVersion = 1
const heartbeatMs = 500

const planSchema = v.object({
  path: v.string(),
  before: stampSchema,
  after: stampSchema,
  ranges: v.array(v.object({ offset: countSchema, length: countSchema })),
})

/** The ranges ascend, and include all that lies between the two sizes. */
export type JournalPlan = v.InferOutput<typeof planSchema>
type Side = 'before' | 'after'
type Advance = (count: number) => void

export const rangesOn = (side: Side, plan: JournalPlan): ByteRange[] =>
  plan.ranges.map(({ offset, length }) => ({ offset, length: clamp(plan[side].size - offset, 0, length) }))

export const lengthOn = (side: Side, plan: JournalPlan): number =>
  rangesOn(side, plan).reduce((sum, { length }) => sum + length, 0)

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
    const parts = (['before', 'after'] as const).flatMap((side) =>
      plan.ranges.map((range) => contents[side].slice(range)),
    )
    let checksum = crc32(header)
    await writeFully(fd, header)
    for await (const chunk of Content.concat(parts).stream()) {
      checksum = crc32(chunk, checksum)
      await writeFully(fd, chunk)
      advance(chunk.length)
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
    for (const { range, before, after } of this.chunks()) {
      const [present, old, next] = await Promise.all([readRange(target, range), all(before), all(after)])
      isBefore &&= present.equals(old)
      isAfter &&= present.equals(next)
      if (present.equals(old) || present.equals(next)) continue
      // After a power cut, what a file gained may read as zeros.
      if (!present.every((byte, index) => byte === (old[index] ?? 0) || byte === next[index]))
        return 'foreign'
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
    if (Number((await disk.fstat(target)).size) > size) await disk.ftruncate(target, size)
    for (const { range, [side]: content } of this.chunks()) {
      const [present, wanted] = await Promise.all([readRange(target, range), all(content)])
      await beat()
      if (!present.equals(wanted)) {
        let end = wanted.length
        while (end > 0 && present[end - 1] === wanted[end - 1]) end--
        await writeFully(target, wanted.subarray(0, end), range.offset)
      }
      advance(wanted.length)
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

  private *chunks(): Generator<{ range: ByteRange } & Record<Side, Content>> {
    const positions = { before: 0, after: lengthOn('before', this.plan) }
    const take = (side: Side, { offset, length }: ByteRange): Content => {
      const content = this.stored.slice({
        offset: positions[side],
        length: clamp(this.plan[side].size - offset, 0, length),
      })
      positions[side] += content.size
      return content
    }
    for (const whole of this.plan.ranges) {
      for (let offset = whole.offset; offset < rangeEnd(whole); offset += chunkSize) {
        const range = { offset, length: Math.min(chunkSize, rangeEnd(whole) - offset) }
        yield { range, before: take('before', range), after: take('after', range) }
      }
    }
  }
}

const all = (content: Content): Promise<Buffer> => readBytes(content, 0, content.size)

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
