import type { Probe } from '../../structure/format'
import { hasSignature } from '../../structure/probe'
import { claimOf, known, type Claim } from './catalogue'

function detectPcx({ head, size }: Probe): Claim | null {
  if (size <= 128 || head[0] !== 0x0a || ![0, 2, 3, 4, 5].includes(head[1]) || head[2] > 1) return null
  const [width, height] = [4, 6].map((at) => head.readUInt16LE(at + 4) - head.readUInt16LE(at) + 1)
  const padding = head.readUInt16LE(66) - Math.ceil((width * head[3]) / 8)
  const hasPixels =
    width > 0 && height > 0 && [1, 2, 4, 8].includes(head[3]) && head[65] >= 1 && head[65] <= 4
  return hasPixels && padding >= 0 && padding < 8
    ? claimOf(known('pcx'), 'A PCX header whose row length fits its width')
    : null
}

const detectEmf = ({ head }: Probe): Claim | null =>
  hasSignature(head, '\x01\0\0\0') && hasSignature(head, ' EMF', 40)
    ? claimOf(known('emf'), 'A header record with the signature " EMF"')
    : null

const detectDds = ({ head }: Probe): Claim | null =>
  hasSignature(head, 'DDS |\0\0\0')
    ? claimOf(known('dds'), 'Starts with "DDS " and the size of its header')
    : null

/** Without the optional header that has a signature. */
const detectWmf = ({ head }: Probe): Claim | null =>
  /^0[12]000900000[13]/.test(head.toString('hex', 0, 6)) && head.length >= 24
    ? claimOf(known('wmf'), 'The type, size and version of a metafile header')
    : null

/** The usual properties, a round dictionary, a size under 1 TiB or none, and the zero that coded data starts with. */
const detectLzma = ({ head }: Probe): Claim | null =>
  /^5d00(?!0{6})0*[1-468c]0*(?<=^.{10})(f{16}|.{10}0{6})00$/.test(head.toString('hex', 0, 14))
    ? claimOf(known('lzma'), 'An LZMA header, then the start of coded data')
    : null

function detectTerminfo({ head, size }: Probe): Claim | null {
  const numberSize = hasSignature(head, '\x1a\x01') ? 2 : hasSignature(head, '\x1e\x02') ? 4 : 0
  if (numberSize === 0 || size < 14) return null
  const [names, flags, numbers, strings, table] = [2, 4, 6, 8, 10].map((at) => head.readUInt16LE(at))
  const fits = 12 + names + flags + numberSize * numbers + 2 * strings + table <= size
  if (!fits || !/^[ -~]+\0$/.test(head.toString('latin1', 12, 12 + names))) return null
  return {
    name: 'Compiled terminfo entry',
    mime: numberSize === 2 ? 'application/x-terminfo' : 'application/x-terminfo2',
    extension: null,
    evidence: "A terminfo header whose sections fit the file, then the terminal's names",
  }
}

/**
 * Formats that libmagic knows by too few bytes to be trusted, or not by a type. Other formats embed them, so unlike
 * those of `detectBySignature` they are no ground for calling a file mangled.
 */
export const detectByHeader = (probe: Probe): Claim | null =>
  detectPcx(probe) ??
  detectEmf(probe) ??
  detectWmf(probe) ??
  detectDds(probe) ??
  detectLzma(probe) ??
  detectTerminfo(probe)
