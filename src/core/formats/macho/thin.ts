import { formatSize, plural, printable } from '@shared/display'
import { between, rangeEnd, type ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { openAction } from '../../structure/inside'
import { loadCommand, type Claim, type Command } from './commands'
import * as names from './names'
import { checkPages, showSignature } from './signature'

const hex = { hex: true }
const commandLimit = 65_536

export const isThin = (bytes: Buffer): boolean =>
  /^(feedfac[ef]|c[ef]faedfe)/.test(bytes.toString('hex', 0, 4))

function header(d: Decoder, word: number): Record<'cpu' | 'type' | 'count' | 'size', number> {
  d.called = 'its header'
  d.u32('magic', { hex: true, names: { 0xfeedface: '32-bit', 0xfeedfacf: '64-bit' } })
  const cpu = d.u32('cpuType', { hex: true, names: names.cpus })
  d.u32('cpuSubtype', hex)
  const type = d.u32('fileType', { names: names.fileTypes })
  const [count, size] = [d.u32('commandCount'), d.u32('commandsSize')]
  d.u32('flags', { hex: true, meaning: names.fileFlags })
  if (word === 8) d.u32('reserved')
  return { cpu, type, count, size }
}

function symbol(d: Decoder, word: number, strings: ByteRange | undefined): void {
  const nameOffset = d.u32('nameOffset')
  const type = d.u8('type', { hex: true, meaning: names.symbolKind })
  d.u8('section')
  d.u16('description', hex)
  d.uint('value', word, hex)
  const bytes =
    strings && d.reader.bytes(strings.offset + nameOffset, Math.min(512, strings.length - nameOffset))
  d.name = printable(bytes?.toString().split('\0')[0] ?? '') || undefined
  d.describe(() => ({ meaning: names.symbolKind(type) }))
}

/** Segments and sections cover the same bytes, so a segment shows only if nothing else is known to be in it. */
function showContents(d: Decoder, claims: Claim[], word: number): void {
  const strings = claims.find(({ name }) => name === 'Symbol names')
  const starts = claims.filter(({ kind }) => kind !== 'segment').map(({ offset }) => offset)
  for (const claim of claims) {
    const { name, kind, offset, meaning } = claim
    d.control.checkCancelled()
    const length = Math.min(claim.length, d.limit - offset)
    if (
      length <= 0 ||
      (kind === 'segment' && starts.some((start) => start >= offset && start < offset + length))
    )
      continue
    const range = { offset, length }
    const count = Math.floor(length / (8 + word))
    if (name === 'Symbols')
      d.at(offset, (d) =>
        d.table(
          name,
          count,
          8 + word,
          (d) => symbol(d, word, strings),
          () => ({ value: plural(count, 'symbol') }),
        ),
      )
    else if (name === 'Code signature') d.at(offset, (d) => d.part(name, length, showSignature))
    else
      d.add({
        name,
        ...range,
        value: formatSize(claim.length),
        meaning,
        actions: [openAction('Open contents', range, name)],
      })
  }
}

export function decodeThin(d: Decoder): void {
  const magic = d.peek(4)
  d.order = magic[0] === 0xfe ? 'big' : 'little'
  d.gapName = 'Unused'
  if (!isThin(magic)) d.stop('signature', between(0, 4), 'This does not start with a Mach-O signature.')
  const word = magic.includes(0xcf) ? 8 : 4
  const { cpu, type, count, size } = d.group('Header', (d) => header(d, word))
  const commandsEnd = d.offset + size
  const commands: Command[] = []
  const claims: Claim[] = []
  let end = commandsEnd
  for (let at = d.offset; commands.length < Math.min(count, commandLimit);) {
    const entry = d.probe(
      at,
      (d) => ({ command: loadCommand(d, word), range: d.range }),
      Math.min(commandsEnd, d.limit),
    )
    if (!entry?.range.length) break
    d.control.checkCancelled()
    commands.push(entry.command)
    at = rangeEnd(entry.range)
    for (const claim of entry.command.claims.filter(({ length }) => length > 0)) {
      claims.push(claim)
      const over = rangeEnd(claim) - d.limit
      // Only its segment is loaded, and tools that strip a file may leave a section's numbers behind.
      if (claim.kind !== 'section') end = Math.max(end, rangeEnd(claim))
      if (over <= 0 || (claim.kind === 'section' && d.hasError)) continue
      const message = `"${claim.name}" ends ${formatSize(over)} past the end of the file, which may be truncated.`
      d.problem(claim.kind === 'section' ? 'warning' : 'error', 'outside', entry.range, message)
    }
  }
  if (count > commandLimit && commands.length === commandLimit)
    d.info(
      'commands',
      between(d.offset, commandsEnd),
      `Only the first ${plural(commandLimit, 'load command')} are followed.`,
    )
  if (count > 0 && size < 8) d.error('commands', d.range, 'The header leaves no room for its load commands.')
  d.part(
    'Load commands',
    size,
    (d) => {
      const found = d.repeat((d) => (d.left > 0 ? void loadCommand(d, word) : 'none'), count)
      if (found < count)
        d.error(
          'commands',
          d.range,
          `There ${found === 1 ? 'is' : 'are'} ${plural(found, 'load command')}, but the header says ${count}.`,
        )
    },
    () => ({ value: plural(count, 'command') }),
  )
  if (d.showing) showContents(d, claims, word)

  const signature = claims.find(({ name }) => name === 'Code signature')
  if (d.checking && !d.hasError) {
    if (claims.length > 0) d.markEnd(end)
    if (end < d.limit)
      d.warning(
        'trailing',
        between(end, d.limit),
        `The file goes on for ${formatSize(d.limit - end)} after its last segment and table.`,
      )
    // An App Store program is encrypted after it is signed.
    if (signature && !d.measuring && !commands.some(({ isEncrypted }) => isEncrypted))
      checkPages(d, signature)
  }
  d.report.headline = `${names.cpuName(cpu)}, ${8 * word}-bit`
  d.report.summary = {
    bits: 8 * word,
    byteOrder: d.order,
    type: names.fileTypes[type] ?? String(type),
    machine: names.cpuName(cpu),
    commands: count,
    sections: commands.reduce((sum, { sections = 0 }) => sum + sections, 0),
    libraries: commands.flatMap(({ library }) => library ?? []),
    uuid: commands.find(({ uuid }) => uuid)?.uuid ?? null,
    hasSignature: signature !== undefined,
  }
}
