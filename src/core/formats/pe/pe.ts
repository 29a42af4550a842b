import { formatOffset, formatSize, plural, printable } from '@shared/display'
import { between, rangeEnd, type ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { inside, openAction } from '../../structure/inside'
import { hexText } from '../../structure/integers'
import { dotNet, otherDirectories } from './directories'
import * as headers from './headers'
import type { FileHeader, Section } from './headers'
import { Image, type Piece } from './image'
import { certificate, checkChecksum, checkSignedDigest, withChecksum } from './integrity'
import { exports, imports } from './linking'
import { resources } from './resources'

const sectionSize = 40
const symbolSize = 18
const storageClasses = { 2: 'External', 3: 'Static', 6: 'Label', 101: 'Function', 103: 'File' }

const stringsAt = ({ symbolOffset, symbolCount }: FileHeader): number =>
  symbolOffset + symbolSize * symbolCount

/** GNU linkers keep long names with the symbols, and write "/" and an offset. */
const sectionName = (image: Image, coff: FileHeader, { name }: Section): string =>
  (/^\/\d+$/.test(name) && coff.symbolOffset && image.textAt(stringsAt(coff) + Number(name.slice(1)))) ||
  printable(name) ||
  'Section'

/** Gives where the symbols and their names end. */
function symbols(image: Image, coff: FileHeader, pointer: ByteRange): number {
  const { file } = image
  if (coff.symbolOffset === 0) return 0
  const strings = stringsAt(coff)
  const end = strings + Math.max(4, image.uint(strings))
  if (end > file.limit) {
    // The loader never reads them, and packers leave the pointer behind.
    const isCut = coff.symbolOffset < file.limit && file.measuring
    file.problem(
      isCut ? 'error' : 'warning',
      'symbols',
      pointer,
      'The symbols run past the end of the file, which is truncated or was stripped.',
    )
  }
  const symbol = (d: Decoder): void => {
    const isLong = image.uint(d.offset) === 0
    d.name = isLong
      ? image.textAt(strings + image.uint(d.offset + 4))
      : printable(d.text('name', 8, { padded: true }))
    if (isLong) for (const name of ['zero', 'nameOffset']) d.u32(name)
    d.u32('value', headers.hex)
    d.int('section', 2, { names: { 0: 'Undefined', [-1]: 'Absolute', [-2]: 'Debug' } })
    d.u16('type', { hex: true, names: { 0x20: 'Function' } })
    d.u8('storageClass', { names: storageClasses })
    d.bytes('Auxiliary records', symbolSize * d.u8('auxiliaryCount'))
  }
  image.add('Symbols', between(coff.symbolOffset, file.limit), strings - coff.symbolOffset, (d) =>
    d.repeatToEnd(symbol),
  )
  image.add('Symbol names', between(strings, file.limit), end - strings)
  return end > file.limit ? 0 : end
}

function signature(image: Image): ByteRange | undefined {
  const { file, header } = image
  const found = header.directories.Signature
  if (!found?.size) return undefined
  const table = { offset: found.address, length: found.size }
  image.add('Signature', between(table.offset, file.limit), table.length, (d) => d.repeatToEnd(certificate))
  if (rangeEnd(table) <= file.limit) return table
  if (table.offset < file.limit)
    file.error('cut', between(table.offset, file.limit), 'The file is truncated within its signature.')
  else
    file.warning(
      'signature',
      found.entry,
      'The signature lies past the end of the file, which is truncated or was stripped.',
    )
  return undefined
}

function checkSection(d: Decoder, { offset, size, memorySize }: Section, name: string): void {
  const over = offset + size - d.source.size
  if (size === 0 || over <= 0) return
  // Some linkers leave off the padding of the last section.
  const lacksOnlyPadding = memorySize > 0 && over <= size - memorySize && !d.measuring
  const message = `The section "${name}" ends ${formatSize(over)} past the end of the file, which may be truncated.`
  d.problem(lacksOnlyPadding ? 'warning' : 'error', 'outside', d.range, message)
}

function showPieces(d: Decoder, pieces: Piece[]): void {
  for (const { offset, length, show } of pieces) {
    d.offset = offset
    d.within(length, show)
  }
}

/** Each piece shows in the first section that holds it, or else beside the sections. */
function showContents(image: Image, coff: FileHeader, sections: Section[]): void {
  const { file } = image
  let rest = image.pieces
  for (const section of sections) {
    const range = between(section.offset, Math.min(section.offset + section.size, file.limit))
    if (range.length <= 0) continue
    file.control.checkCancelled()
    const holds = (piece: Piece): boolean =>
      piece.offset >= range.offset && rangeEnd(piece) <= rangeEnd(range)
    const own = rest.filter(holds)
    if (own.length > 0) rest = rest.filter((piece) => !holds(piece))
    const name = sectionName(image, coff, section)
    const facts = {
      value: formatSize(section.size),
      meaning: headers.sectionFlags(section.flags),
      actions: [openAction('Open contents', range, name)],
    }
    if (own.length === 0) file.add({ name, ...range, ...facts })
    else
      file.at(range.offset, (d) =>
        d.part(
          name,
          range.length,
          (d) => showPieces(d, own),
          () => facts,
        ),
      )
  }
  showPieces(file, rest)
}

function fileHeaderAt(d: Decoder): [FileHeader, ByteRange] {
  const start = d.group('DOS header', (d) => ((d.called = 'its DOS header'), headers.dosHeader(d)))
  if (d.reader.bytes(start, 4).toString('latin1') !== 'PE\0\0') {
    const fault = start + 4 > d.limit ? 'the file ends before that' : 'there is none'
    d.stop('signature', between(60, 64), `A PE header should be at ${formatOffset(start)}, but ${fault}.`)
  }
  d.bytes('DOS program', Math.max(0, start - d.offset))
  // The smallest programs overlap the two headers.
  d.offset = start
  return d.group('PE header', (d) => {
    d.called = 'its PE header'
    d.magic('signature', 'PE\0\0')
    return [headers.fileHeader(d), d.placeOf('symbolTableOffset')]
  })
}

export function decodePe(d: Decoder): void {
  d.order = 'little'
  d.gapName = 'Unused'
  const [coff, symbolPointer] = fileHeaderAt(d)
  const tableAt = d.offset + coff.optionalSize
  const header = d.group(
    'Optional header',
    (d) => ((d.called = 'its optional header'), headers.optionalHeader(d)),
  )
  const sections: Section[] = []
  for (
    let at = tableAt;
    sections.length < coff.sectionCount && at + sectionSize <= d.limit;
    at += sectionSize
  )
    sections.push(d.probe(at, headers.sectionHeader)!)
  const image = new Image(d, header, sections)
  const sectionEntry = (d: Decoder): void => {
    const section = headers.sectionHeader(d)
    d.name = sectionName(image, coff, section)
    d.describe(() => ({ value: `${formatSize(section.size)} at ${formatOffset(section.offset)}` }))
    checkSection(d, section, d.name)
  }
  d.at(tableAt, (d) =>
    d.table('Section table', coff.sectionCount, sectionSize, sectionEntry, () => ({
      value: plural(coff.sectionCount, 'section'),
    })),
  )

  const { directories } = header
  const libraries = [
    ...imports(image, directories.Imports, false),
    ...imports(image, directories['Delayed imports'], true),
  ]
  const machine = headers.machines[coff.machine] ?? `machine ${hexText(coff.machine, 16)}`
  const runtime = dotNet(image, directories['.NET header'])
  otherDirectories(image)
  d.report.headline = `${machine}, ${8 * header.word}-bit${runtime ? ', .NET' : ''}`
  d.report.summary = {
    bits: 8 * header.word,
    machine,
    subsystem: headers.subsystems[header.subsystem] ?? String(header.subsystem),
    entry: hexText(header.entry, 64),
    sections: coff.sectionCount,
    libraries: libraries.slice(0, 1024).map(({ library }) => library),
    imports: libraries.reduce((sum, { count }) => sum + count, 0),
    exports: exports(image, directories.Exports),
    resources: resources(image, directories.Resources),
    dotNet: runtime,
  }

  let programEnd = Math.max(
    tableAt + sectionSize * coff.sectionCount,
    Math.min(header.headersSize, d.limit),
    symbols(image, coff, symbolPointer),
  )
  for (const { offset, size } of sections) if (size > 0) programEnd = Math.max(programEnd, offset + size)
  for (const piece of image.pieces) programEnd = Math.max(programEnd, rangeEnd(piece))
  const signed = signature(image)
  const end = Math.max(programEnd, signed ? rangeEnd(signed) : 0)
  // A signed installer has its payload before the signature, which is aligned to 8 bytes.
  const overlays = [between(end, d.limit)]
  if (signed && signed.offset - programEnd >= 8) overlays.push(between(programEnd, signed.offset))
  const isSound = !d.hasError
  for (const overlay of overlays.filter(({ length }) => length > 0)) {
    image.place(overlay, overlay.length, (d) => inside(d, 'Overlay', d.left, 'overlay'))
    if (isSound)
      d.info('overlay', overlay, `An overlay of ${formatSize(overlay.length)} follows the last section.`)
  }
  Object.assign(d.report.summary, {
    hasSignature: signed !== undefined,
    overlaySize: overlays.reduce((sum, { length }) => sum + Math.max(0, length), 0),
  })
  if (isSound && sections.length > 0) d.markEnd(end)
  if (d.checking && isSound && !d.measuring) {
    checkChecksum(d, header, end)
    if (signed) checkSignedDigest(d, header, directories.Signature!.entry, signed)
  }
  d.seal = (patches) => withChecksum(d, header, end, patches)
  if (d.showing) showContents(image, coff, sections)
}
