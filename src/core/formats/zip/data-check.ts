import { formatSize, plural } from '@shared/display'
import type { ByteRange } from '@shared/range'
import { checkLimit, type InflatedRange } from '../../bytes/inflate'
import type { Decoder } from '../../structure/decoder'
import { hexText } from '../../structure/integers'
import type { Facts } from './accounts'
import { changedByteFix, isStoredBlock } from './changed-byte'
import { couldWrap, obstacle, quoted, readData } from './extract'
import type { Header } from './records'

const pastLimit = `lies past the first ${formatSize(checkLimit)} of contents`

/** Holds entries against their data. */
export class DataCheck {
  /** Whether some entry is encrypted, or compressed in a way that we cannot read. */
  hasObstacle = false
  /** How much more may be read or inflated. It also bounds the work on entries that share their data. */
  budget = checkLimit
  private readonly unchecked = new Set<string>()

  constructor(private readonly d: Decoder) {}

  /** Whether the data at `offset` is read, and is exactly as described. */
  confirms(facts: Facts, offset: number): boolean {
    const range = { offset, length: facts.compressedSize }
    if (this.whyNot(facts) || offset + range.length > this.d.source.size) return false
    const { outcome, consumed, size, crc } = this.read(facts, range, facts.size)
    return outcome === 'complete' && consumed === range.length && size === facts.size && crc === facts.crc
  }

  /**
   * Reports damage, and says whether there is none. `isCrcSure` means that a second record confirms the CRC.
   * `explain` may find that it is the description that is wrong, and report that instead.
   */
  check(header: Header, offset: number, isCrcSure = false, explain?: () => boolean): boolean {
    const { d } = this
    const range = { offset, length: header.compressedSize }
    const why = this.whyNot(header)
    if (why) return !explain?.() && this.skip(header, why)
    if (range.length === 0 && header.size === 0 && (header.crc === 0 || header.name.endsWith('/')))
      return true
    const mayHaveWrapped = !header.zip64 && couldWrap(header)
    const { outcome, size, end, reason, crc } = this.read(
      header,
      range,
      mayHaveWrapped ? this.budget : header.size,
    )
    if (outcome === 'capped' && mayHaveWrapped) return this.skip(header, pastLimit)
    if (outcome === 'complete' && size === header.size && crc === header.crc) return true
    if (explain?.()) return false
    const fault = (text: string): string => `The data of ${quoted(header)} ${text}.`
    if (outcome === 'corrupt' || outcome === 'cut')
      d.error('data', { offset: end, length: outcome === 'cut' ? 0 : 1 }, fault(`is damaged (${reason})`))
    else if (outcome === 'capped' || size !== header.size)
      d.error('size', range, fault(`does not come to its stated ${plural(header.size, 'byte')}`))
    else {
      const isPlain = isCrcSure && (header.method === 0 || isStoredBlock(d, range, size))
      const message = fault(`is damaged: its CRC is ${hexText(crc)}, and should be ${hexText(header.crc)}`)
      d.error('crc', range, message, isPlain ? changedByteFix(d, range, size, crc ^ header.crc) : undefined)
    }
    return false
  }

  private whyNot(facts: Facts): string | null {
    return obstacle(facts) ?? (Math.max(facts.size, facts.compressedSize) > this.budget ? pastLimit : null)
  }

  private read({ method }: Facts, range: ByteRange, limit: number): InflatedRange {
    const result = readData(this.d, method, range, limit)
    this.budget -= Math.max(result.size, result.consumed)
    return result
  }

  private skip(header: Header, why: string): true {
    this.hasObstacle ||= why !== pastLimit
    const message = `${quoted(header)} ${why}, so its data was not checked, nor that of others like it.`
    if (!this.unchecked.has(why)) this.d.info(why, header, message)
    this.unchecked.add(why)
    return true
  }
}
