import { fstatSync, statSync, type BigIntStats } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { disk } from './disk'
import { digestRanges, digestRangesSync, noDigest, sampledWhole, sampleRanges } from './file-samples'

/** A look reads them in this order, and whoever accepts a change writes them in the opposite one. */
const looked = ['turn', 'size', 'modified', 'access', 'changed', 'sampled', 'digest'] as const
const slots = [...looked, 'keptFd', 'keptLength', 'spoiled', 'grew'] as const
type Slot = (typeof slots)[number]

/** The file as it was last accepted. `digest` is of the samples of its first `sampled` bytes. */
type Known = Record<(typeof looked)[number], bigint>

/** `doubtful` leaves it to the samples, and `early` asks for another look in a moment. */
type Verdict = 'same' | 'changed' | 'doubtful' | 'early'

/** Elsewhere the system itself keeps rewriting attributes, and the change time says nothing about the bytes. */
const changeTimeCounts = process.platform === 'linux'

/** An append moves the time first and the size after it. This is how long the size gets to follow. */
const appendWaitMs = 500
const pauseMs = 5

const accessOf = ({ mode, uid, gid, nlink }: BigIntStats): bigint =>
  BigInt.asIntN(64, ((mode * 1_000_003n + uid) * 1_000_003n + gid) * 1_000_003n + nlink)

/** What every thread that reads one open file shares: how the file should look, and whether we are writing to it. */
export class FileGuard {
  constructor(
    readonly path: string,
    readonly cells: BigInt64Array = new BigInt64Array(new SharedArrayBuffer(8 * slots.length)),
  ) {}

  /** The file in which overwritten bytes are kept, and how much of it is complete. */
  get kept(): { length: number; fd: number } {
    return { length: Number(this.get('keptLength')), fd: Number(this.get('keptFd')) }
  }

  /** Whether another program was seen to append to the file. */
  get hasGrown(): boolean {
    return this.get('grew') === 1n
  }

  publishKept(fd: number, length: number): void {
    this.set('keptFd', BigInt(fd))
    this.set('keptLength', BigInt(length))
  }

  /** The turn is odd while we write in place. */
  nextTurn(): void {
    Atomics.add(this.cells, slots.indexOf('turn'), 1n)
  }

  /** Call it in an odd turn, or before the guard is shared. */
  expect(stats: BigIntStats, digest: bigint): void {
    this.set('size', stats.size)
    this.set('modified', stats.mtimeNs)
    this.set('changed', stats.ctimeNs)
    this.set('access', accessOf(stats))
    this.set('sampled', stats.size)
    this.set('digest', digest)
  }

  /** From now on nothing is accepted, even if the file comes to look as it did. */
  spoil(): void {
    this.set('spoiled', 1n)
  }

  /** Whether the file behind a descriptor has the sampled bytes. Call it in the file's turn. */
  async matchesSamples(fd: number): Promise<boolean> {
    return (await digestRanges(fd, sampleRanges(Number(this.get('sampled'))))) === this.get('digest')
  }

  /** Whether no other program has done more than append to the file. A "no" is final. */
  async isUnchanged(fd: number): Promise<boolean> {
    for (const start = Date.now(); ; await sleep(pauseMs)) {
      const known = this.known()
      const stats = await disk.fstat(fd)
      let verdict = this.judge(known, stats)
      if (verdict === 'doubtful')
        verdict = this.weigh(known, stats, await digestRanges(fd, sampleRanges(Number(known.sampled))), start)
      if (this.stands(verdict, known)) return verdict === 'same'
    }
  }

  isUnchangedSync(fd: number): boolean {
    for (const start = Date.now(); ; Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pauseMs)) {
      const known = this.known()
      const stats = fstatSync(fd, { bigint: true })
      let verdict = this.judge(known, stats)
      if (verdict === 'doubtful')
        verdict = this.weigh(known, stats, digestRangesSync(fd, sampleRanges(Number(known.sampled))), start)
      if (this.stands(verdict, known)) return verdict === 'same'
    }
  }

  private known(): Known {
    const known = {} as Known
    for (const slot of looked) known[slot] = this.get(slot)
    return known
  }

  private judge(known: Known, stats: BigIntStats): Verdict {
    if (this.get('spoiled')) return 'changed'
    if (known.turn % 2n === 1n) return 'same'
    if (stats.size < known.size) return 'changed'
    if (stats.size > known.size || stats.mtimeNs !== known.modified) return 'doubtful'
    if (!changeTimeCounts || stats.ctimeNs <= known.changed) return 'same'
    // Unless chmod, a link or a rename explains it, a program may have written and then put the modification time back.
    if (accessOf(stats) === known.access && stats.nlink > 0n && this.isStillAtPath(stats)) return 'doubtful'
    return this.accept(known, stats)
  }

  private weigh(known: Known, stats: BigIntStats, digest: bigint, start: number): Verdict {
    if (digest === noDigest || digest !== known.digest) return 'changed'
    if (stats.size > known.size || known.sampled <= sampledWhole) return this.accept(known, stats)
    return Date.now() - Math.min(start, Number(stats.ctimeMs)) < appendWaitMs ? 'early' : 'changed'
  }

  /** Another thread may have accepted a later state meanwhile, which then stays. */
  private accept(known: Known, stats: BigIntStats): Verdict {
    const move = (slot: keyof Known, value: bigint): boolean =>
      Atomics.compareExchange(this.cells, slots.indexOf(slot), known[slot], value) === known[slot]
    if (known.turn !== this.get('turn')) return 'early'
    if (stats.size > known.size) this.set('grew', 1n)
    move('changed', stats.ctimeNs)
    move('access', accessOf(stats))
    if (move('modified', stats.mtimeNs)) move('size', stats.size)
    return 'same'
  }

  /** A "no" that overlaps a write of ours is asked again. */
  private stands(verdict: Verdict, { turn }: Known): boolean {
    if (verdict === 'same') return true
    if (verdict !== 'changed' || turn !== this.get('turn')) return false
    this.spoil()
    return true
  }

  private isStillAtPath({ ino }: BigIntStats): boolean {
    try {
      return statSync(this.path, { bigint: true }).ino === ino
    } catch {
      return false
    }
  }

  private get(slot: Slot): bigint {
    return Atomics.load(this.cells, slots.indexOf(slot))
  }

  private set(slot: Slot, value: bigint): void {
    Atomics.store(this.cells, slots.indexOf(slot), value)
  }
}
