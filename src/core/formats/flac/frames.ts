import type { Decoder } from '../../structure/decoder'
import { crc16, crc8 } from '../media/checksums'
import type { StreamInfo } from './metadata'

// A frame does not say how long it is. It ends where its CRC holds and another starts, or else where its codes do.

export const blockSizes = [
  0, 192, 576, 1152, 2304, 4608, 0, 0, 256, 512, 1024, 2048, 4096, 8192, 16_384, 32_768,
]
export const sampleRates = [
  0, 88_200, 176_400, 192_000, 8000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 96_000,
]
export const sampleSizes = [0, 8, 12, 0, 16, 20, 24, 32]

export interface FrameHeader {
  length: number
  /** Of the frame, or of its first sample if block sizes vary. */
  number: number
  numberLength: number
  isVariable: boolean
  samples: number
  /** 8 to 10 are two channels, of which one is a difference. */
  assignment: number
  channels: number
  /** Undefined where the frame leaves it to STREAMINFO. */
  bitsPerSample?: number
  sampleRate?: number
}

export function headerAt(d: Decoder, offset: number): FrameHeader | undefined {
  const bytes = d.reader.bytes(offset, 16)
  if (bytes.length < 6 || bytes[0] !== 0xff || (bytes[1] & 0xfe) !== 0xf8 || bytes[3] & 1) return undefined
  const [sizeCode, rateCode, assignment, depthCode] = [
    bytes[2] >> 4,
    bytes[2] & 15,
    bytes[3] >> 4,
    (bytes[3] >> 1) & 7,
  ]
  const ones = Math.clz32(~(bytes[4] << 24))
  if (sizeCode === 0 || rateCode === 15 || assignment > 10 || depthCode === 3 || ones === 1 || ones > 7)
    return undefined
  const numberLength = ones || 1
  const sizeLength = sizeCode === 6 || sizeCode === 7 ? sizeCode - 5 : 0
  const rateLength = rateCode < 12 ? 0 : rateCode === 12 ? 1 : 2
  const length = 5 + numberLength + sizeLength + rateLength
  if (length > bytes.length || crc8(bytes.subarray(0, length)) !== 0) return undefined
  let number = bytes[4] & (0x7f >> ones)
  for (let index = 1; index < numberLength; index++) number = number * 64 + (bytes[4 + index] & 63)
  const rate =
    rateLength && bytes.readUIntBE(length - 1 - rateLength, rateLength) * [1000, 1, 10][rateCode - 12]
  return {
    length,
    number,
    numberLength,
    isVariable: (bytes[1] & 1) === 1,
    samples: sizeLength ? bytes.readUIntBE(4 + numberLength, sizeLength) + 1 : blockSizes[sizeCode],
    assignment,
    channels: assignment < 8 ? assignment + 1 : 2,
    bitsPerSample: sampleSizes[depthCode] || undefined,
    sampleRate: rate || sampleRates[rateCode] || undefined,
  }
}

export const agrees = ({ channels, bitsPerSample, sampleRate }: FrameHeader, info: StreamInfo): boolean =>
  channels === info.channels &&
  (bitsPerSample ?? info.bitsPerSample) === info.bitsPerSample &&
  (sampleRate ?? info.sampleRate) === info.sampleRate

/** The next header that suits the stream and starts before `end`, or -1. */
export function nextHeader(d: Decoder, from: number, end: number, info: StreamInfo): number {
  for (let start = from, step = 4096; start < end; start += step, step = Math.min(2 * step, 65_536)) {
    d.control.checkCancelled()
    const bytes = d.reader.bytes(start, Math.min(step, end - start) + 1)
    for (let at = bytes.indexOf(0xff); at >= 0 && at < bytes.length - 1; at = bytes.indexOf(0xff, at + 1)) {
      const header = (bytes[at + 1] & 0xfe) === 0xf8 && headerAt(d, start + at)
      if (header && agrees(header, info)) return start + at
    }
  }
  return -1
}

/** Steps over the subframes without working out samples. Gives the frame's length, or why there is none. */
function walkCodes(bytes: Buffer, header: FrameHeader, depth: number): number | 'cut' | 'invalid' {
  const end = 8 * bytes.length
  let at = 8 * header.length
  const bit = (): number => (at >= end ? (at++, 1) : (bytes[at >> 3] >> (7 - (at++ & 7))) & 1)
  const bits = (count: number): number => (count === 0 ? 0 : 2 * bits(count - 1) + bit())
  const unary = (): number => {
    let zeros = 0
    while (!bit()) zeros++
    return zeros
  }
  const { samples, assignment } = header
  const failure = (): 'cut' | 'invalid' => (at > end ? 'cut' : 'invalid')
  for (let channel = 0; channel < header.channels; channel++) {
    const type = bits(7)
    const isDifference = assignment >= 8 && channel === (assignment === 9 ? 0 : 1)
    const width = depth + Number(isDifference) - (bit() ? unary() + 1 : 0)
    const order = type >= 32 ? type - 31 : type - 8
    if (width <= 0 || type > 63 || (type > 1 && type < 32 && (order < 0 || order > 4))) return failure()
    at += width * (type === 0 ? 1 : type === 1 ? samples : order)
    if (type < 2) continue
    if (type >= 32) {
      const precision = bits(4) + 1
      at += 5 + precision * order
    }
    const [method, partitions] = [bits(2), 2 ** bits(4)]
    if (method > 1 || samples % partitions !== 0 || samples / partitions < order) return failure()
    for (let partition = 0; partition < partitions && at <= end; partition++) {
      const count = samples / partitions - (partition === 0 ? order : 0)
      const parameter = bits(4 + method)
      if (parameter === (method ? 31 : 15)) {
        const rawWidth = bits(5)
        at += rawWidth * count
      } else for (let left = count; left > 0 && at <= end; left--, at += parameter) unary()
    }
  }
  const length = Math.ceil(at / 8) + 2
  return length > bytes.length ? 'cut' : length
}

export function frameEnd(
  d: Decoder,
  header: FrameHeader,
  info: StreamInfo,
): { end: number; state: 'sound' | 'damaged' | 'cut' } {
  const { offset } = d
  const depth = header.bitsPerSample ?? info.bitsPerSample
  // Poorly chosen codes can be far longer than the samples that they stand for.
  const far = Math.min(d.limit, offset + 65_536 + header.samples * header.channels * depth)
  const holds = (end: number): boolean => crc16(d.reader.bytes(offset, end - offset)) === 0
  const next = nextHeader(d, offset + header.length, far, info)
  // Zeros after a frame would leave its CRC right.
  if (next > 0 && d.reader.byte(next - 1) !== 0 && holds(next)) return { end: next, state: 'sound' }
  // Sound can pass for a header by chance, but hardly three times in one frame.
  let reach = next
  for (let left = 2; left > 0 && reach > 0; left--) reach = nextHeader(d, reach + 1, far, info)
  const length = walkCodes(d.reader.bytes(offset, (reach > 0 ? reach : far) - offset), header, depth)
  if (typeof length === 'number' && holds(offset + length)) return { end: offset + length, state: 'sound' }
  if (next > 0) return { end: next, state: 'damaged' }
  if (typeof length === 'number') return { end: offset + length, state: 'damaged' }
  return { end: far, state: length === 'cut' && far === d.limit ? 'cut' : 'damaged' }
}
