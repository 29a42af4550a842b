import { fstatSync, statSync, type BigIntStats } from 'node:fs'
import { disk } from './disk'

const slots = { turn: 0, size: 1, modified: 2, changed: 3, access: 4, keptFd: 5, keptLength: 6, spoiled: 7 }

/** Elsewhere the system itself keeps rewriting attributes, and the change time says nothing about the bytes. */
const changeTimeCounts = process.platform === 'linux'

const accessOf = ({ mode, uid, gid, nlink }: BigIntStats): bigint =>
  BigInt.asIntN(64, ((mode * 1_000_003n + uid) * 1_000_003n + gid) * 1_000_003n + nlink)

/** What every thread that reads one open file shares: how the file should look, and whether we are writing to it. */
export class FileGuard {
  constructor(
    readonly path: string,
    readonly cells: BigInt64Array = new BigInt64Array(new SharedArrayBuffer(8 * Object.keys(slots).length)),
  ) {}

  /** Odd while we write in place. */
  private get turn(): number {
    return Number(this.get('turn'))
  }

  /** The file in which overwritten bytes are kept, and how much of it is complete. */
  get kept(): { length: number; fd: number } {
    return { length: Number(this.get('keptLength')), fd: Number(this.get('keptFd')) }
  }

  publishKept(fd: number, length: number): void {
    this.set('keptFd', BigInt(fd))
    this.set('keptLength', BigInt(length))
  }

  nextTurn(): void {
    Atomics.add(this.cells, slots.turn, 1n)
  }

  expect(stats: BigIntStats): void {
    this.set('size', stats.size)
    this.set('modified', stats.mtimeNs)
    this.set('changed', stats.ctimeNs)
    this.set('access', accessOf(stats))
  }

  /** From now on nothing is accepted, even if the file comes to look as it did. */
  spoil(): void {
    this.set('spoiled', 1n)
  }

  /** Whether no other program has written to the file. A "no" that overlaps a write of ours is asked again. */
  async isUnchanged(fd: number): Promise<boolean> {
    const { turn } = this
    return this.accepts(await disk.fstat(fd)) || (turn !== this.turn && this.isUnchanged(fd))
  }

  isUnchangedSync(fd: number): boolean {
    const { turn } = this
    return this.accepts(fstatSync(fd, { bigint: true })) || (turn !== this.turn && this.isUnchangedSync(fd))
  }

  private accepts(stats: BigIntStats): boolean {
    if (this.get('spoiled')) return false
    if (this.turn % 2 === 1) return true
    if (stats.size !== this.get('size') || stats.mtimeNs !== this.get('modified')) return false
    // Read in the opposite order to the writes below, so that a new access is never seen with an old time.
    const access = this.get('access')
    const changed = this.get('changed')
    if (!changeTimeCounts || stats.ctimeNs <= changed) return true
    // Unless chmod, a link or a rename explains it, a program has written and then put the modification time back.
    if (accessOf(stats) === access && stats.nlink > 0n && this.isStillAtPath(stats)) return false
    Atomics.compareExchange(this.cells, slots.changed, changed, stats.ctimeNs)
    this.set('access', accessOf(stats))
    return true
  }

  private isStillAtPath({ ino }: BigIntStats): boolean {
    try {
      return statSync(this.path, { bigint: true }).ino === ino
    } catch {
      return false
    }
  }

  private get(slot: keyof typeof slots): bigint {
    return Atomics.load(this.cells, slots[slot])
  }

  private set(slot: keyof typeof slots, value: bigint): void {
    Atomics.store(this.cells, slots[slot], value)
  }
}
