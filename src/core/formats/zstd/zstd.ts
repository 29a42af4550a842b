import { Decompress } from 'fzstd'
import { createXXHash64, type IHasher } from 'hash-wasm'
import { formatCount, formatSize, plural } from '@shared/display'
import { between } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { hexText } from '../../structure/integers'
import { hasSignature } from '../../structure/probe'
import { Damage, ending, type Output, type Unwrap } from '../compressed/output'

const signature = '\x28\xb5\x2f\xfd'
const largestBlock = 128 * 1024
/** fzstd may misread a longer distance. */
const windowLimit = 32 * 2 ** 20
const blockTypes = { names: { 0: 'Raw', 1: 'One byte repeated', 2: 'Compressed' }, onlyNamed: true }

interface Header {
  window: number
  size?: number
  hasChecksum: boolean
  dictionary: number
}

const windowSize = (descriptor: number): number => 2 ** (7 + (descriptor >> 3)) * (8 + (descriptor & 7))

function header(d: Decoder): Header {
  d.hex('signature', 4)
  const dictionaryFlag = d.bits('dictionaryIdFlag', 2)
  const hasChecksum = d.bits('hasChecksum', 1) === 1
  d.bits('reserved', 1, { min: 0, max: 0 })
  d.bits('unused', 1)
  const isSingle = d.bits('singleSegment', 1) === 1
  const width = [isSingle ? 1 : 0, 2, 4, 8][d.bits('contentSizeFlag', 2)]
  const window = isSingle
    ? 0
    : windowSize(d.u8('window', { meaning: (value) => formatSize(windowSize(value)) }))
  const dictionary = dictionaryFlag && d.uint('dictionaryId', 2 ** (dictionaryFlag - 1))
  const bias = width === 2 ? 256 : 0
  const size = width
    ? d.uint('contentSize', width, { meaning: (value) => formatSize(value + bias) }) + bias
    : undefined
  return { window: window || (size ?? 0), size, hasChecksum, dictionary }
}

function block(d: Decoder, index: number, onBlock?: (d: Decoder, isLast: boolean) => void): void | 'last' {
  d.name = `Block ${index + 1}`
  const isLast = d.bits('isLast', 1) === 1
  const type = d.bits('type', 2, blockTypes)
  const size = d.bits('size', 21)
  if (size > largestBlock) d.stop('block', d.range, 'This block is larger than the 128 KiB that is allowed.')
  d.bytes('data', type === 1 ? 1 : size)
  onBlock?.(d, isLast)
  if (isLast) return 'last'
}

/** fzstd moves its whole window after each block, so it is told of no more window than the frame can use. */
function usedWindow(d: Decoder, { window, size }: Header): number {
  if (window <= largestBlock || size !== undefined) return Math.min(window, size ?? window)
  let blocks = 0
  d.probe(d.offset, (d) =>
    d.repeat((d, index) => (++blocks * largestBlock > window ? 'none' : block(d, index))),
  )
  return Math.min(window, blocks * largestBlock)
}

/** Gives what decodes each block of a frame in turn. */
function blockDecoder(
  d: Decoder,
  facts: Header,
  output: Output,
  hasher: IHasher,
): Parameters<typeof block>[2] {
  const window = usedWindow(d, facts)
  if (facts.dictionary) output.giveUp(d, d.range, `This frame needs dictionary ${facts.dictionary}.`)
  if (window > windowLimit)
    output.giveUp(
      d,
      d.range,
      `This frame needs a window of ${formatSize(window)}, and ${formatSize(windowLimit)} is the most that is decoded here.`,
    )
  let descriptor = 56
  while (windowSize(descriptor) < window && !output.stop) descriptor++
  let start: Buffer | undefined = Buffer.from(`${signature}\0${String.fromCharCode(descriptor)}`, 'latin1')
  const made: Uint8Array[] = []
  const stream = new Decompress((bytes) => made.push(bytes))
  hasher.init()
  return (d, isLast) =>
    output.attempt(d, d.range, () => {
      const bytes = d.reader.bytes(d.start, d.range.length)
      // A copy, since fzstd may write into what it is given.
      const input = new Uint8Array(start ? Buffer.concat([start, bytes]) : bytes)
      start = undefined
      try {
        stream.push(input, isLast)
      } catch {
        throw new Damage('this block cannot be decoded')
      }
      for (const part of made.splice(0)) {
        hasher.update(part)
        output.write(part)
      }
    })
}

function frame(d: Decoder, output: Output, hasher: IHasher): void {
  d.describe(() => ({ actions: output.actions }))
  const facts = d.group('Header', header)
  const before = output.size
  const onBlock = output.isWanted(d) ? blockDecoder(d, facts, output, hasher) : undefined
  d.repeat((d, index) => block(d, index, onBlock), Infinity)
  const size = output.size - before
  if (output.isWanted(d) && facts.size !== undefined && facts.size !== size)
    d.error(
      'size',
      d.range,
      `The header gives a size of ${formatCount(facts.size)}, but the frame holds ${plural(size, 'byte')}.`,
    )
  if (!facts.hasChecksum) {
    d.info('unchecked', d.range, 'This frame has no checksum, so damage to it may not show.')
    return
  }
  const stored = d.u32('checksum', { hex: true })
  const computed = output.isWanted(d) ? parseInt(hasher.digest('hex').slice(8), 16) : stored
  if (stored === computed) return
  const values = `it says ${hexText(stored)}, but the contents give ${hexText(computed)}`
  d.error('checksum', d.last, `The data or its checksum is damaged: ${values}.`)
}

function unwrapZstd(d: Decoder, output: Output, hasher: IHasher): void {
  let frames = 0
  d.order = 'little'
  d.gapName = 'Trailing data'
  d.repeatToEnd(
    (d) => {
      if (hasSignature(d.peek(4), signature)) {
        d.name = 'Frame'
        frames++
        frame(d, output, hasher)
      } else if (d.left >= 4 && d.peek(4).readUInt32LE() >>> 4 === 0x184d2a5) {
        d.name = 'Skippable frame'
        d.hex('signature', 4)
        d.bytes('data', d.u32('size'))
      } else return 'none'
      if (frames > 0) d.markEnd()
    },
    (d) => ending(d, 'Zstandard frame', signature),
  )
  if (frames === 0 && !d.hasError) d.error('frames', between(0, d.limit), 'There are only skippable frames.')
  d.report.summary = { frames }
}

export async function loadZstd(): Promise<Unwrap> {
  const hasher = await createXXHash64()
  return (d, output) => unwrapZstd(d, output, hasher)
}
