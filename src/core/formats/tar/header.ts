import { formatSize, printable } from '@shared/display'
import { UserError } from '@shared/errors'
import type { Patch } from '../../bytes/patches'
import type { Decoder } from '../../structure/decoder'
import { typedInteger } from '../../structure/integers'
import { blockSize, checksumAt, checksumHolds, checksumOf, numberAt } from './block'
import { dialectOf } from './members'

export const typeNames: Record<string, string | undefined> = {
  '\0': 'File',
  0: 'File',
  1: 'Hard link',
  2: 'Symbolic link',
  3: 'Character device',
  4: 'Block device',
  5: 'Folder',
  6: 'FIFO',
  7: 'Contiguous file',
  D: 'Folder listing',
  K: 'Long link name',
  L: 'Long name',
  M: 'Continued file',
  S: 'Sparse file',
  V: 'Volume label',
  X: 'PAX records',
  g: 'Global PAX records',
  x: 'PAX records',
}

const octal = (value: number | bigint, digits: number): string => value.toString(8).padStart(digits, '0')

const permissions = (mode: number): string =>
  [...'rwxrwxrwx'].map((letter, index) => (mode & (0o400 >> index) ? letter : '-')).join('')

const dateOf = (seconds: number): string | undefined =>
  Math.abs(seconds) < 8e12 ? new Date(seconds * 1000).toISOString().replace('.000', '') : undefined

/** A number that is stored as text. Only a mode is shown and typed in octal too. */
function number(
  d: Decoder,
  name: string,
  length: number,
  meaning?: (value: number) => string | undefined,
): void {
  d.field(name, length, (range) => {
    const raw = numberAt(d.reader.bytes(range.offset, length), 0, length)
    const isNumber = !Number.isNaN(raw)
    const value = !isNumber ? d.shownText(range, 'latin1') : name === 'mode' ? octal(raw, 4) : String(raw)
    const edit = d.editor(range, value, (text) => {
      if (name === 'mode' && !/^[0-7]{1,7}$/.test(text))
        throw new UserError('mode must be in octal, such as 644.')
      const typed = name === 'mode' ? parseInt(text, 8) : typedInteger(name, text, { bits: 3 * (length - 1) })
      return Buffer.from(`${octal(typed, length - 1)}\0`)
    })
    return {
      type: 'octal',
      value,
      edit,
      ...(isNumber ? { raw, meaning: meaning?.(raw) } : { meaning: 'not a number' }),
    }
  })
}

/** A checksum that was wrong is left alone: the edit may be what mends the header, and must not hide other damage. */
function withChecksum(header: Buffer, start: number, patches: Patch[]): Patch[] {
  const offset = start + checksumAt
  if (!checksumHolds(header) || patches.some((patch) => patch.offset === offset)) return patches
  const edited = Buffer.from(header)
  for (const patch of patches) edited.set(patch.bytes, patch.offset - start)
  const bytes = Buffer.from(`${octal(checksumOf(edited), 6)}\0 `)
  return [...patches, { offset, length: 8, bytes }].sort((a, b) => a.offset - b.offset)
}

export function sparseMap(d: Decoder, count: number): void {
  d.table('sparseMap', count, 24, (d) => {
    number(d, 'offset', 12)
    number(d, 'size', 12, formatSize)
  })
  d.u8('isExtended')
}

export function decodeHeader(d: Decoder): void {
  const header = d.peek(blockSize)
  const dialect = dialectOf(header)
  const text = (name: string, length: number): string => d.text(name, length, { padded: true })
  d.gapName = 'Unused'
  d.seal = (patches) => withChecksum(header, d.start, patches)
  text('name', 100)
  number(d, 'mode', 8, permissions)
  number(d, 'userId', 8)
  number(d, 'groupId', 8)
  number(d, 'size', 12, formatSize)
  number(d, 'modified', 12, dateOf)
  number(d, 'checksum', 8, () =>
    checksumHolds(header)
      ? 'correct'
      : header.length === blockSize
        ? `should be ${checksumOf(header)}`
        : undefined,
  )
  const type = d.peek(1).toString('latin1')
  d.field('type', 1, (range) => ({
    value: printable(type),
    raw: type,
    meaning: typeNames[type],
    edit: d.editor(range, type.replace('\0', '0'), (typed) => {
      if (!/^[\dA-Za-z]$/.test(typed)) throw new UserError('type must be one digit or letter.')
      return Buffer.from(typed)
    }),
  }))
  text('linkName', 100)
  if (dialect === 'V7') return
  d.text('magic', 6)
  d.text('version', 2)
  text('userName', 32)
  text('groupName', 32)
  number(d, 'deviceMajor', 8)
  number(d, 'deviceMinor', 8)
  if (dialect !== 'GNU') text('prefix', dialect === 'star' ? 131 : 155)
  if (dialect === 'ustar') return
  for (const name of ['accessed', 'changed']) number(d, name, 12, (time) => (time ? dateOf(time) : undefined))
  if (dialect === 'GNU' && type === 'M') number(d, 'volumeOffset', 12)
  if (dialect !== 'GNU' || type !== 'S') return
  d.skip(17)
  sparseMap(d, 4)
  number(d, 'realSize', 12, formatSize)
}
