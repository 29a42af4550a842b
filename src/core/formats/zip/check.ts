import { formatCount, formatSize, plural } from '@shared/display'
import { between, rangeEnd } from '@shared/range'
import { checkLimit } from '../../bytes/inflate'
import type { Decoder } from '../../structure/decoder'
import { hexText } from '../../structure/integers'
import { centralHeaders, type Directory } from './directory'
import { obstacle, quoted, readData } from './extract'
import { flagBits, headerAt, type Header } from './records'

const leavesFolder = /^([/\\]|[a-z]:)|(^|[/\\])\.\.([/\\]|$)/i
const pastLimit = `lies past the first ${formatSize(checkLimit)} of contents`

/** Holds each entry against its other header, its neighbour and its data. */
export class EntryCheck {
  readonly totals = { entries: 0, size: 0, compressedSize: 0, encrypted: 0, zip64: false }
  /** How much more may be read or inflated. It also bounds the work on entries that share their data. */
  private budget = checkLimit
  private readonly unchecked = new Set<string>()

  constructor(private readonly d: Decoder) {}

  directory(directory: Directory): void {
    const { d, totals } = this
    const { end, shift, entries, isSpanned } = directory
    let at = directory.offset
    let previous = between(0, 0)
    totals.zip64 = directory.end64 !== null
    if (isSpanned)
      d.warning('split', end, 'This is the last part of a split archive, so its entries were not checked.')
    for (const central of centralHeaders(d, directory)) {
      at = rangeEnd(central)
      this.count(central)
      if (isSpanned) continue
      const local = headerAt(d, central.localOffset + shift, 'local')
      if (!local) {
        d.error('local', central, `${quoted(central)} has no local header where the directory says.`)
        continue
      }
      const whole = between(local.offset, rangeEnd(local) + central.compressedSize)
      this.compare(local, central)
      if (rangeEnd(whole) > directory.offset)
        d.error('overrun', local, `The data of ${quoted(central)} runs into the central directory.`)
      else if (whole.offset >= previous.offset && whole.offset < rangeEnd(previous))
        d.error(
          'shared',
          central,
          `${quoted(central)} shares its bytes with another entry, as in a ZIP bomb.`,
        )
      else this.data(central, rangeEnd(local))
      previous = whole
    }
    // Writers without ZIP64 let the 16-bit count wrap.
    const counted = totals.zip64 || totals.entries < 0xffff ? totals.entries : entries
    const stated = `The end record counts ${plural(entries, 'entry', 'entries')}`
    if (at !== rangeEnd(directory))
      d.error(
        'directory',
        between(at, rangeEnd(directory)),
        'The central directory cannot be read from here on.',
      )
    else if (counted !== entries)
      d.error('count', end, `${stated}, but the directory holds ${formatCount(counted)}.`)
  }

  count(header: Header): void {
    const { d, totals } = this
    totals.entries++
    totals.size += header.size
    totals.compressedSize += header.compressedSize
    totals.encrypted += header.flags & flagBits.encrypted
    totals.zip64 ||= header.zip64
    if (leavesFolder.test(header.name))
      d.warning('path', header.nameRange, `${quoted(header)} would be extracted outside the chosen folder.`)
  }

  data(header: Header, offset: number): void {
    const { d } = this
    const range = { offset, length: header.compressedSize }
    const why = obstacle(header) ?? (Math.max(header.size, range.length) > this.budget ? pastLimit : null)
    if (why) return this.skip(header, why)
    if (range.length === 0 && header.size === 0) return
    const { outcome, size, end, reason, crc } = readData(d, header.method, range, header.size)
    this.budget -= Math.max(size, range.length)
    const fault = (text: string): string => `The data of ${quoted(header)} ${text}.`
    if (outcome === 'corrupt' || outcome === 'cut')
      d.error('data', { offset: end, length: outcome === 'cut' ? 0 : 1 }, fault(`is damaged (${reason})`))
    else if (outcome === 'capped' || size !== header.size)
      d.error('size', range, fault(`does not come to its stated ${plural(header.size, 'byte')}`))
    else if (crc !== header.crc)
      d.error(
        'crc',
        range,
        fault(`is damaged: its CRC is ${hexText(crc)}, and should be ${hexText(header.crc)}`),
      )
  }

  private compare(local: Header, central: Header): void {
    const facts = ['name', 'method', 'crc', 'compressedSize', 'size'] as const
    const stated = local.flags & flagBits.descriptor ? facts.slice(0, 2) : facts
    const differing = stated.filter((fact) => local[fact] !== central[fact]).join(', ')
    if (!differing) return
    const message = `The local header of ${quoted(central)} disagrees with the directory on: ${differing}.`
    this.d.warning(`local ${differing}`, local, message)
  }

  private skip(header: Header, why: string): void {
    if (this.unchecked.has(why)) return
    this.unchecked.add(why)
    this.d.info(
      why,
      header,
      `${quoted(header)} ${why}, so its data was not checked, nor that of others like it.`,
    )
  }
}
