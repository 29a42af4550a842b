import { rangeEnd, type ByteRange } from '@shared/range'
import type { Patch } from '../../bytes/patches'
import type { Decoder } from '../../structure/decoder'
import { encodeInteger } from '../../structure/integers'
import { descriptor, flagBits, inZip64, startsWith, type Header } from './records'

// An entry is described twice: by the directory, and by its local header with any descriptor.

const sums = ['crc', 'compressedSize', 'size'] as const
const facts = ['flags', 'method', ...sums] as const
type Fact = (typeof facts)[number]
export type Facts = Record<Fact, number>

/** What one record says of a fact. The place is unknown for a value in a ZIP64 block. */
export interface Statement {
  fact: Fact
  value: number
  place?: ByteRange
}

/** The fields of a local header. In a central one, each lies two bytes further on. */
const fields = {
  version: [4, 2],
  flags: [6, 2],
  method: [8, 2],
  crc: [14, 4],
  compressedSize: [18, 4],
  size: [22, 4],
}

export function placeIn(header: Header, kind: 'local' | 'central', field: keyof typeof fields): ByteRange {
  const [offset, length] = fields[field]
  return { offset: header.offset + offset + (kind === 'central' ? 2 : 0), length }
}

export const patchAt = (place: ByteRange, value: number): Patch => ({
  ...place,
  bytes: encodeInteger(value, place.length, 'little'),
})

export const statementsOf = (header: Header, kind: 'local' | 'central'): Statement[] =>
  facts.map((fact) => ({
    fact,
    value: header[fact],
    place:
      (header.zip64 || header[fact] === inZip64) && /size/i.test(fact)
        ? undefined
        : placeIn(header, kind, fact),
  }))

/** Of the flags, only encryption bears on the data. A writer without ZIP64 lets sizes wrap. */
export const holds = ({ fact, value, place }: Statement, truth: Facts): boolean =>
  fact === 'flags'
    ? !((value ^ truth.flags) & flagBits.encrypted)
    : value === (place?.length === 4 ? truth[fact] % 2 ** 32 : truth[fact])

export const correction = ({ fact, value, place }: Statement, truth: Facts): Patch | undefined =>
  place && patchAt(place, fact === 'flags' ? value ^ flagBits.encrypted : truth[fact] % 256 ** place.length)

export const factsOf = (statements: Statement[]): Facts =>
  Object.fromEntries(statements.map(({ fact, value }) => [fact, value])) as Facts

/** The end of the entry, if nothing that it is described by differs. Nearly every entry is settled here. */
export function agreedEnd(d: Decoder, local: Header, central: Header): number | undefined {
  const end = rangeEnd(local) + central.compressedSize
  if (local.flags !== central.flags || local.method !== central.method) return undefined
  const agrees = (other?: Partial<Facts>): boolean => sums.every((fact) => other?.[fact] === central[fact])
  if (!(local.flags & flagBits.descriptor)) return agrees(local) ? end : undefined
  return d.probe(end, (d) => (agrees(descriptor(d, local.zip64)) ? d.offset : undefined))
}

/**
 * The descriptor at `offset`, in whichever of its forms agrees best with the directory. It must agree on two of its
 * three values.
 */
function descriptorAt({ reader }: Decoder, offset: number, central: Header): Statement[] | undefined {
  let best: Statement[] | undefined
  let most = 1
  for (const start of [offset + 4, offset])
    for (const width of central.zip64 ? [8, 4] : [4, 8]) {
      if (start + 4 + 2 * width > reader.size) continue
      const statements = sums.map((fact, index) => {
        const place = { offset: index ? start + 4 + (index - 1) * width : start, length: index ? width : 4 }
        return { fact, place, value: reader.uint(place.offset, place.length, true) }
      })
      const count = statements.filter((statement) => holds(statement, central)).length
      if (count > most) [best, most] = [statements, count]
    }
  return best
}

export interface LocalAccount {
  statements: Statement[]
  /** Set if a descriptor follows the data. */
  descriptorEnd?: number
  /** The descriptor's signature, if there is room for one that is not there. */
  badSignature?: ByteRange
  /** The local header leaves its CRC and sizes blank, and no descriptor gives them. */
  isSilent: boolean
}

/** `measure` finds the length of the data in another way, for when the directory may be wrong about it. */
export function localAccount(
  d: Decoder,
  local: Header,
  central: Header,
  measure: () => number,
): LocalAccount {
  const own = statementsOf(local, 'local')
  const isFlagged = Boolean((local.flags | central.flags) & flagBits.descriptor)
  const start = rangeEnd(local)
  let found = isFlagged ? descriptorAt(d, start + central.compressedSize, central) : undefined
  if (!found && local.flags & flagBits.descriptor) {
    const end = start + measure()
    if (startsWith(d, end, 'descriptor')) found = descriptorAt(d, end, central)
  }
  if (found) {
    const signature = { offset: start + central.compressedSize, length: 4 }
    const isBad =
      found[0].place!.offset === rangeEnd(signature) && !startsWith(d, signature.offset, 'descriptor')
    return {
      statements: [...own.slice(0, 2), ...found],
      descriptorEnd: rangeEnd(found[2].place!),
      badSignature: isBad ? signature : undefined,
      isSilent: false,
    }
  }
  const isBlank = [local.compressedSize, local.size].every((size) => size === 0 || size === inZip64)
  const isSilent =
    (isBlank && central.compressedSize > 0) || Boolean(local.flags & central.flags & flagBits.descriptor)
  return { statements: isSilent ? own.slice(0, 2) : own, isSilent }
}
