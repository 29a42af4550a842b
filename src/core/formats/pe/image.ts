import { formatOffset, printable } from '@shared/display'
import { between, lastAtOrBefore, type ByteRange } from '@shared/range'
import type { Body, Decoder } from '../../structure/decoder'
import type { Field } from '../../structure/field-list'
import type { OptionalHeader, Section } from './headers'

/** A structure that an address leads to. The tree shows it in whichever section holds it. */
export interface Piece extends ByteRange {
  /** Reads one field, in a scope of just these bytes. */
  show: Body<unknown>
}

const stepLimit = 250_000
const longestName = 512

/** The file as the loader maps it, and the structures found in it so far. */
export class Image {
  readonly pieces: Piece[] = []
  private readonly byAddress: Section[]
  private steps = 0

  constructor(
    readonly file: Decoder,
    readonly header: OptionalHeader,
    sections: Section[],
  ) {
    this.byAddress = sections.filter(({ size }) => size > 0).sort((a, b) => a.address - b.address)
  }

  /** Counts one entry of a list. Lists may share their bytes, so only a total bounds the work. */
  step(): boolean {
    if (++this.steps % 1024 === 0) this.file.control.checkCancelled()
    if (this.steps === stepLimit)
      this.file.info('steps', between(0, 0), 'There are too many imports and resources to read them all.')
    return this.steps < stepLimit
  }

  /** The file's bytes from an address to the end of its section. */
  locate(address: number): ByteRange | undefined {
    const { byAddress, file, header } = this
    const section = byAddress[lastAtOrBefore(byAddress.length, (index) => byAddress[index].address, address)]
    // The loader reads whole sectors, and packers rely on it.
    const start = section && section.offset - (header.fileAlignment >= 512 ? section.offset % 512 : 0)
    const offset = section ? start + address - section.address : address
    const end = Math.min(section ? section.offset + section.size : header.headersSize, file.limit)
    return address > 0 && offset < end ? between(offset, end) : undefined
  }

  /** As `locate`, with a warning if there are none. Packed programs point to memory that they fill later. */
  follow(address: number, what: string, pointer: ByteRange): ByteRange | undefined {
    const found = this.locate(address)
    if (!found && !this.file.hasError)
      this.file.warning(
        'address',
        pointer,
        () => `The file has no bytes for ${what}, at address ${formatOffset(address)}.`,
      )
    return found
  }

  /** Zero past the end of the file. */
  uint(offset: number, size = 4): number {
    return offset + size <= this.file.limit ? this.file.reader.uint(offset, size, true) : 0
  }

  textAt(offset: number): string {
    const bytes = this.file.reader.bytes(offset, longestName)
    return printable(bytes.toString('utf8', 0, bytes.includes(0) ? bytes.indexOf(0) : bytes.length))
  }

  text(address: number): string {
    const found = this.locate(address)
    return found ? this.textAt(found.offset) : ''
  }

  /** Notes a structure of `length` bytes, or of as many as `room` has. */
  add(
    name: string,
    room: ByteRange | undefined,
    length: number,
    body?: Body<unknown>,
    facts?: () => Partial<Field>,
  ): void {
    this.place(room, length, (d) => (body ? d.part(name, d.left, body, facts) : d.bytes(name, d.left, facts)))
  }

  place(room: ByteRange | undefined, length: number, show: Piece['show']): void {
    if (room && room.length > 0 && length > 0)
      this.pieces.push({ offset: room.offset, length: Math.min(length, room.length), show })
  }
}
