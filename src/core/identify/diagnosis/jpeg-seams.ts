import { readBytesSync } from '../../bytes/byte-source'
import type { Content } from '../../bytes/content'
import type { Scan, Unit } from '../../formats/jpeg/coded/scan'
import { scansOf } from '../../formats/jpeg/jpeg'
import type { Control } from '../../jobs/job'

// A JPEG gives each block's mean as a step from the block before. So damage that still decodes shifts all that
// follows, and leaves a seam across the picture.

/** The mean of each block of a sound scan, whose coded data is `bytes`. */
function meansOf({ kind, units, blocks, interval }: Scan, bytes: Buffer): Int32Array {
  const means = new Int32Array(blocks)
  const intervals = bytes.toString('latin1').split(/\xff+[\xd0-\xd7]/)
  for (const [index, text] of intervals.entries()) {
    const data = Buffer.from(`${text.replaceAll('\xff\0', '\xff')}\0\0\0\0`, 'latin1')
    const latest = new Map<Unit, number>()
    let position = 0
    const word = (): number => data.readInt32BE(Math.min(position >> 3, data.length - 4)) << (position & 7)
    for (let block = index * interval; block < Math.min(blocks, (index + 1) * interval); block++) {
      const unit = units[block % units.length]
      const code = unit.dc.find(word())
      const size = code & 15
      position += code >> 8
      const bits = size && word() >>> (32 - size)
      position += size
      means[block] = (latest.get(unit) ?? 0) + (2 * bits >= 1 << size ? bits : bits + 1 - (1 << size))
      latest.set(unit, means[block])
      for (let coefficient = 1; kind === 'sequential' && coefficient < 64;) {
        const next = unit.ac.find(word())
        position += (next >> 8) + (next & 15)
        coefficient += (next & 15) === 0 && (next & 255) !== 0xf0 ? 64 : ((next >> 4) & 15) + 1
      }
    }
  }
  return means
}

/** For each block of an MCU, how far its mean is from that of the MCU above it and of the one before it. */
function stepsOf(source: Content, control: Control): number[][] {
  return scansOf(source, control).flatMap(({ scan, range }) => {
    if (scan.kind !== 'sequential' && scan.kind !== 'dc') return []
    const means = meansOf(scan, readBytesSync(source, range.offset, range.length))
    return [scan.blocksPerRow, scan.units.length].flatMap((distance) =>
      scan.units.map((_, unit) => {
        const steps: number[] = []
        for (let block = distance + unit; block < means.length; block += scan.units.length)
          steps.push(Math.abs(means[block] - means[block - distance]))
        return steps
      }),
    )
  })
}

/** How many times likelier another reading of the same picture is than `source`, by how well its blocks join. */
export function oddsAgainst(source: Content, control: Control): (rival: Content) => number {
  const own = stepsOf(source, control)
  const scales = own.map((steps) => 0.5 + steps.reduce((sum, step) => sum + step, 0) / (steps.length || 1))
  // Pictures have edges, so a large step is taken to be rare, and no more than that.
  const surprise = (all: number[][]): number =>
    all.reduce(
      (sum, steps, index) => steps.reduce((sum, step) => sum + 3 * Math.log1p(step / scales[index]), sum),
      0,
    )
  const ownSurprise = surprise(own)
  return (rival) => Math.exp(ownSurprise - surprise(stepsOf(rival, control)))
}
