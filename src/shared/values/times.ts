import { UserError } from '../errors'
import { integerBytes, numberTypes, viewOf, type NumberTypeId } from './numbers'
import { fixedSize, type ValueType } from './value-type'

const secondsAt = (iso: string): bigint => BigInt(Date.parse(`${iso}Z`) / 1000)
const firstSecond = secondsAt('0001-01-01T00:00:00')
const lastSecond = secondsAt('9999-12-31T23:59:59')

const secondText = (second: bigint): string =>
  new Date(Number(second) * 1000).toISOString().slice(0, 19).replace('T', ' ')

/** Null for a day or an hour that does not exist, which Date would roll over. */
function validSecond(text: string): bigint | null {
  const time = Date.parse(`${text.replace(' ', 'T')}Z`)
  return Number.isNaN(time) || secondText(BigInt(time / 1000)) !== text ? null : BigInt(time / 1000)
}

const timePattern =
  /^(\d{4}-\d\d-\d\d)(?:[ T]+(\d\d?:\d\d)(?::(\d\d)(?:[.,](\d+))?)?)?\s*(?:Z|UTC|([+-])([01]\d|2[0-3]):?([0-5]\d))?$/i

/** `second` counts from 1970 as the clock reads, and `zone` is in seconds east of UTC. */
function parseTime(text: string): { second: bigint; fraction: string; zone: bigint } {
  const match = timePattern.exec(text.trim())
  if (!match) throw new UserError('Enter a time as YYYY-MM-DD HH:MM:SS.')
  const [, day, minute = '00:00', seconds = '00', fraction = '', sign, zoneHours, zoneMinutes] = match
  const second = validSecond(`${day} ${minute.padStart(5, '0')}:${seconds}`)
  if (second === null) throw new UserError('There is no such date or time.')
  const zone = sign ? Number(`${sign}1`) * (Number(zoneHours) * 3600 + Number(zoneMinutes) * 60) : 0
  return { second, fraction: fraction.replace(/0+$/, ''), zone: BigInt(zone) }
}

/** A count of ticks since `epoch`, where a tick is the last of `decimals` places of a second. */
function tickTime(stored: NumberTypeId, epoch: bigint, decimals: number): ValueType {
  const { size, kind, read } = numberTypes[stored]
  const perSecond = 10n ** BigInt(decimals)
  const low = kind === 'signed' ? (firstSecond - epoch) * perSecond : 0n
  const high = size === 4 ? 2n ** 32n - 1n : (lastSecond + 1n - epoch) * perSecond - 1n

  function tickText(ticks: bigint): string {
    const part = ((ticks % perSecond) + perSecond) % perSecond
    const fraction = `.${String(part).padStart(decimals, '0')}`.replace(/\.?0+$/, '')
    return secondText((ticks - part) / perSecond + epoch) + fraction
  }

  return fixedSize(
    size,
    (bytes, littleEndian) => {
      const ticks = BigInt(read(viewOf(bytes), 0, littleEndian))
      return ticks < low || ticks > high ? { text: '', note: 'out of range' } : { text: tickText(ticks) }
    },
    (text, littleEndian) => {
      const { second, fraction, zone } = parseTime(text)
      if (fraction.length > decimals)
        throw new UserError(
          decimals ? `This type holds ${decimals} decimals of a second.` : 'This type holds whole seconds.',
        )
      const ticks = (second - zone - epoch) * perSecond + BigInt(fraction.padEnd(decimals, '0'))
      if (ticks < low || ticks > high)
        throw new UserError(`Out of range: enter ${tickText(low)} to ${tickText(high)}.`)
      return integerBytes(ticks, size, littleEndian)
    },
  )
}

export const unix32 = tickTime('uint32', 0n, 0)
export const unix64 = tickTime('int64', 0n, 0)
export const unixMilliseconds = tickTime('int64', 0n, 3)
export const filetime = tickTime('uint64', secondsAt('1601-01-01T00:00:00'), 7)

/** The date in the high 16 bits and the time in the low 16, as ZIP and FAT store them. */
export const dosTime = fixedSize(
  4,
  (bytes, littleEndian) => {
    const packed = viewOf(bytes).getUint32(0, littleEndian)
    const part = (shift: number, mask: number, scale = 1): string =>
      String(((packed >>> shift) & mask) * scale).padStart(2, '0')
    const day = `${1980 + (packed >>> 25)}-${part(21, 15)}-${part(16, 31)}`
    const text = `${day} ${part(11, 31)}:${part(5, 63)}:${part(0, 31, 2)}`
    return validSecond(text) === null ? { text: '', note: 'invalid' } : { text }
  },
  (text, littleEndian) => {
    const time = parseTime(text)
    if (time.zone !== 0n) throw new UserError('A DOS time has no time zone.')
    const [year, month, day, hour, minute, second] = secondText(time.second).split(/\D/).map(Number)
    if (year < 1980 || year > 2107) throw new UserError('Out of range: enter a year from 1980 to 2107.')
    if (second % 2 === 1 || time.fraction) throw new UserError('A DOS time holds even seconds only.')
    const packed =
      ((year - 1980) << 25) | (month << 21) | (day << 16) | (hour << 11) | (minute << 5) | (second / 2)
    return integerBytes(BigInt(packed), 4, littleEndian)
  },
)
