import { plural } from '@shared/display'
import type { ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { checksumsOf, layersOf, linkTypes, longestPacket, tcp, udp } from './layers'

/** Checks and counts the packets of a capture. */
export class Tally {
  packets = 0
  private tcp = 0
  private udp = 0
  private wrong = 0
  private firstWrong: ByteRange | undefined

  constructor(private readonly d: Decoder) {}

  add(offset: number, length: number, linkType: number): void {
    const { d } = this
    if (++this.packets % 1024 === 0) d.control.progress(offset, d.limit)
    const bytes = d.reader.bytes(offset, Math.min(length, longestPacket))
    const layers = layersOf(bytes, linkType)
    if (layers.protocol === tcp) this.tcp++
    else if (layers.protocol === udp) this.udp++
    const wrong = checksumsOf(bytes, layers).find(({ holds }) => !holds)
    if (!wrong) return
    this.wrong++
    this.firstWrong ??= { offset: offset + wrong.at, length: 2 }
  }

  /** A capture records what was seen, so a wrong checksum is no fault of the file. */
  report(links: Iterable<number>): void {
    const { d, packets, tcp, udp, wrong, firstWrong } = this
    const linkType = Array.from(links, (type) => linkTypes[type] ?? `link type ${type}`).join(', ') || null
    d.report.headline = plural(packets, 'packet')
    d.report.summary = { packets, linkType, tcp, udp, wrongChecksums: wrong }
    if (firstWrong)
      d.info(
        'checksum',
        firstWrong,
        `A checksum is wrong in ${plural(wrong, 'packet')}, first here. That is usual where they were captured on the machine that sent them.`,
      )
  }
}
