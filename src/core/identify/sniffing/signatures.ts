import type { Probe } from '../../structure/format'
import { claimOf, known, type Claim } from './catalogue'
import { detectMpegAudio } from './mpeg-audio'
import { hasSignature } from '../../structure/probe'

/** TGA has no signature at its start, and its header is easily taken for an icon's. */
function detectTga({ head, tail, size }: Probe): Claim | null {
  if (size < 19 || head[1] > 1 || ![1, 2, 3, 9, 10, 11].includes(head[2])) return null
  if (hasSignature(tail, 'TRUEVISION-XFILE.\0', tail.length - 18))
    return claimOf(known('tga'), 'Ends with the TGA footer')
  const pixels = head.readUInt16LE(12) * head.readUInt16LE(14)
  if (pixels === 0 || ![8, 15, 16, 24, 32].includes(head[16])) return null
  const dataStart = 18 + head[0] + head[1] * head.readUInt16LE(5) * Math.ceil(head[7] / 8)
  const pixelSize = Math.ceil(head[16] / 8)
  const fits = head[2] < 9 ? dataStart + pixels * pixelSize === size : runsFit(dataStart, pixels, pixelSize)
  return fits ? claimOf(known('tga'), 'A TGA header whose dimensions fit the data') : null

  function runsFit(at: number, left: number, width: number): boolean {
    if (head[1] === 0 && head.readUInt32LE(3) !== 0) return false
    while (left > 0 && at < head.length) {
      const count = (head[at] & 0x7f) + 1
      at += 1 + (head[at] < 0x80 ? count : 1) * width
      left -= count
    }
    return left === 0 ? at === size : left > 0 && size > head.length && head.readUInt32LE(8) === 0
  }
}

function detectNetpbm({ head }: Probe): Claim | null {
  const match = /^P([1-6])(?:\s|#.*\n)+\d+(?:\s|#.*\n)+\d+\s/.exec(head.toString('latin1', 0, 1024))
  if (!match) return null
  return claimOf(
    known(['ppm', 'pbm', 'pgm'][Number(match[1]) % 3]),
    `Starts with P${match[1]}, a width and a height`,
  )
}

/** A disk image starts with whatever its first block holds, often zlib or bzip2 data. */
const detectDmg = ({ tail }: Probe): Claim | null =>
  hasSignature(tail, 'koly\0\0\0\x04\0\0\x02\0', tail.length - 512)
    ? claimOf(known('dmg'), 'Ends with the "koly" trailer')
    : null

const detectIso = ({ head }: Probe): Claim | null =>
  hasSignature(head, 'CD001\x01', 0x8001) ? claimOf(known('iso'), 'A volume descriptor at 0x8000') : null

function detectIcon({ head }: Probe): Claim | null {
  const extension = hasSignature(head, '\0\0\x01\0') ? 'ico' : hasSignature(head, '\0\0\x02\0') ? 'cur' : null
  if (!extension || head.length < 22 || head.readUInt32LE(18) !== 6 + 16 * head.readUInt16LE(4)) return null
  return claimOf(known(extension), 'An icon directory, with the first image right behind it')
}

/** Formats that we do not parse, and that the libraries miss, mistake or know by too short a signature. */
export const detectBySignature = (probe: Probe): Claim | null =>
  detectDmg(probe) ??
  detectIso(probe) ??
  detectIcon(probe) ??
  detectTga(probe) ??
  detectNetpbm(probe) ??
  detectMpegAudio(probe.head, probe.size)
