import type { Code, HuffmanTable } from './huffman'
import { correctionBits, type Scan } from './scan'
import type { Stop } from './walk'

// The rest of a scan that was cut short, as blocks that add nothing to the picture.

const endOfBlock = 0
const pieceSize = 64 * 1024

/** A table that was fitted to its picture may lack the code that ends a block. */
export const canBlank = ({ kind, units }: Scan): boolean =>
  kind.startsWith('dc') || units.every(({ ac }) => ac.codes.has(endOfBlock))

/** No change of brightness or, if the table has no code for that, the least change up and the same down. */
function leastDifferences({ codes }: HuffmanTable): [Code, Code] {
  const size = Math.min(...codes.keys())
  const { bits, length } = codes.get(size)!
  const up = size && 1 << (size - 1)
  const withValue = (value: number): Code => ({ bits: bits * 2 ** size + value, length: length + size })
  return [withValue(up), withValue(size && up - 1)]
}

/** The bytes from where the walk stopped. `cutByte` is the one that stands there now. */
export function* blankBlocks(scan: Scan, stop: Stop, cutByte: number): Generator<Buffer> {
  const { kind, units, interval } = scan
  const hasDifference = kind === 'sequential' || kind === 'dc'
  const differences = hasDifference ? units.map(({ dc }) => leastDifferences(dc)) : []
  const bytes: number[] = []
  let [held, count] = [cutByte >> (8 - stop.bit), stop.bit]
  const put = ({ bits, length }: Code): void => {
    for (let index = length - 1; index >= 0; index--) {
      held = (held << 1) | (index < 32 ? (bits >>> index) & 1 : 0)
      if (++count < 8) continue
      bytes.push(held)
      if (held === 0xff) bytes.push(0)
      held = count = 0
    }
  }
  const align = (): void => put({ bits: 0xff, length: -count & 7 })

  for (let { block, run } = stop; block < scan.blocks; block++) {
    if (block > 0 && block % interval === 0) {
      align()
      bytes.push(0xff, 0xd0 + ((block / interval - 1) % 8))
    }
    const unit = block % units.length
    if (hasDifference) put(differences[unit][Math.floor(block / units.length) % 2])
    if (kind === 'dc refinement') put({ bits: 0, length: 1 })
    else if (kind !== 'dc' && run-- <= 0) put(units[unit].ac.codes.get(endOfBlock)!)
    if (kind === 'ac refinement') put({ bits: 0, length: correctionBits(scan, block, scan.first) })
    if (bytes.length >= pieceSize) yield Buffer.from(bytes.splice(0))
  }
  align()
  yield Buffer.from(bytes)
}
