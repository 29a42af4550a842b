import { formatSize } from '@shared/display'
import { between } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { Damage, ending, type Output } from '../compressed/output'
import { Bits, decodeBlock } from './block'

// Blocks start at any bit and state no length. So a block's field takes the bytes up to the one in which the next
// signature starts, and the check finds that place by decoding, and the tree by searching.

const signatures = { block: 0x314159265359, end: 0x177245385090 }
/** 900,000 codes of 20 bits, and their tables. */
const longestBlock = 2_400_000
const hex = { hex: true }

/** For each value of the byte after the one in which a signature starts, the shifts that give it. */
const shiftsBySecondByte = Array.from({ length: 256 }, (_, byte) =>
  [0, 1, 2, 3, 4, 5, 6, 7].filter((shift) =>
    Object.values(signatures).some((signature) => Math.floor(signature / 2 ** (32 + shift)) % 256 === byte),
  ),
)

function signatureAt(bytes: Uint8Array, bit: number): keyof typeof signatures | undefined {
  if (bit + 48 > 8 * bytes.length) return undefined
  const value = new Bits(bytes, bit).peek(24) * 2 ** 24 + new Bits(bytes, bit + 24).peek(24)
  return value === signatures.block ? 'block' : value === signatures.end ? 'end' : undefined
}

/** The bit at which the first signature from byte `from` on starts, or -1. */
function findSignature(bytes: Uint8Array, from: number): number {
  for (let at = from; at + 6 <= bytes.length; at++)
    for (const shift of shiftsBySecondByte[bytes[at + 1]])
      if (signatureAt(bytes, 8 * at + shift)) return 8 * at + shift
  return -1
}

/** What the check carries from one record to the next. */
interface Run {
  output: Output
  streams: number
  blocks: number
  capacity: number
  crc: number
  isOpen: boolean
}

function header(d: Decoder, run: Run): void {
  d.name = 'Header'
  d.tag('signature', 3)
  const size = (digit: number): number => 100_000 * (digit - 0x30)
  const digit = d.u8('level', {
    min: 0x31,
    max: 0x39,
    meaning: (digit) => `Blocks of ${formatSize(size(digit))}`,
  })
  Object.assign(run, { streams: run.streams + 1, capacity: size(digit), crc: 0, isOpen: true })
}

/** The bytes from the start of a block, as far as the next signature if there is one, and that signature's bit. */
function blockBytes(d: Decoder): { bytes: Buffer; next: number } {
  for (let length = 4096, from = 14; ; from = length - 7, length *= 4) {
    const bytes = d.reader.bytes(d.start, Math.min(length, longestBlock))
    const next = findSignature(bytes, from)
    if (next >= 0 || bytes.length < length) return { bytes, next }
  }
}

function block(d: Decoder, shift: number, run: Run): void {
  const { output } = run
  d.name = 'Block'
  const crc = d.bits('crc', 32, hex)
  const isRandomised = d.bits('randomised', 1)
  const origin = d.bits('origin', 24)
  run.blocks++
  run.crc = (((run.crc << 1) | (run.crc >>> 31)) ^ crc) >>> 0
  if (isRandomised)
    output.giveUp(d, d.range, 'This block is randomised, as only the first versions of bzip2 did.')
  const found = blockBytes(d)
  let { next } = found
  const isCut = next < 0 && d.start + found.bytes.length === d.limit
  const range = { offset: d.start, length: next < 0 ? found.bytes.length : next >> 3 }
  output.attempt(d, range, () => {
    const bits = new Bits(d.reader.bytes(d.start, longestBlock), shift + 105)
    try {
      if (decodeBlock(bits, run.capacity, origin, output) !== crc)
        throw new Damage('this block does not match its CRC')
    } catch (error) {
      if (isCut && error instanceof Damage) return
      throw error
    }
    // Coded data can hold a signature by chance.
    next = bits.at
    if (!isCut && !signatureAt(d.reader.bytes(d.start + (next >> 3), 7), next & 7))
      throw new Damage('what follows this block is neither a block nor the end')
  })
  const end = next < 0 ? d.limit : d.start + (next >> 3)
  d.bytes('compressedData', Math.max(0, end - d.offset), () => ({ actions: output.actions }))
  d.describe(() => ({ value: formatSize(d.range.length) }))
}

function record(d: Decoder, run: Run): void | 'none' {
  const start = d.peek(7)
  if (/^BZh[1-9]/.test(start.toString('latin1'))) return d.checking && run.isOpen ? 'none' : header(d, run)
  const shift = findSignature(start, 0)
  if (shift < 0 || shift > 7 || d.offset === 0 || (d.checking && !run.isOpen)) return 'none'
  if (shift > 0) d.bits('previousBlock', shift)
  d.bits('signature', 48, hex)
  if (signatureAt(start, shift) === 'block') return block(d, shift, run)
  d.name = 'End of stream'
  if (d.bits('crc', 32, hex) !== run.crc)
    d.error('crc', d.last, "The stream's CRC is not what the CRCs of its blocks give.")
  if (shift > 0) d.bits('padding', 8 - shift)
  run.isOpen = false
  d.markEnd()
}

export function unwrapBzip2(d: Decoder, output: Output): void {
  const run: Run = { output, streams: 0, blocks: 0, capacity: 0, crc: 0, isOpen: false }
  d.gapName = 'Trailing data'
  d.repeatToEnd(
    (d) => record(d, run),
    (d) => {
      if (!run.isOpen || !d.checking) return ending(d, 'bzip2 stream', 'BZh')
      d.error('cut', between(d.offset, d.limit), 'The stream has no end: the file is truncated or damaged.')
    },
  )
  d.report.summary = { streams: run.streams, blocks: run.blocks }
}
