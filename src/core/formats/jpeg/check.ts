import { plural } from '@shared/display'
import { rangeEnd } from '@shared/range'
import type { Report } from '@shared/structure'
import type { Content } from '../../bytes/content'
import { SourceReader } from '../../bytes/source-reader'
import type { Control } from '../../jobs/job'
import { between } from '../../structure/fields'
import { Findings, patchFix } from '../../structure/problems'
import { records } from '../../structure/record-list'
import { hasSignature } from '../../structure/probe'
import * as jpeg from './segments'

const { markers, frameHeader, frameComponent } = jpeg

interface Frame {
  marker: number
  width: number
  height: number
  precision: number
  components: { id: number; quantisationTable: number }[]
}

class JpegCheck {
  readonly reader: SourceReader
  readonly findings: Findings
  frame: Frame | null = null
  scans = 0
  tags: Record<string, string> | null = null
  hasMorePictures = false
  strayBytes = 0
  /** Set once EOI is reached. */
  end: number | null = null
  private readonly quantisationTables = new Set<number>()
  private last: jpeg.Segment | null = null

  constructor(source: Content) {
    this.reader = new SourceReader(source)
    this.findings = new Findings(source.size)
  }

  /** Checks segments up to EOI, or until `giveUp` says so. */
  run(control: Control, giveUp = (): boolean => false): this {
    const { reader, findings } = this
    if (!hasSignature(reader.bytes(0, 2), '\xff\xd8'))
      findings.error({ offset: 0, length: 2 }, 'A JPEG starts with FF D8, and this does not.')
    for (const segment of records(
      between(0, reader.size),
      new jpeg.SegmentReader(reader, control).at,
      control,
    )) {
      this.checkSegment(segment)
      this.last = segment
      if (giveUp()) break
    }
    return this
  }

  checkEnding(): void {
    const { reader, findings, end, last } = this
    if (end === null) {
      if (last?.fault === 'truncated') return
      const at = { offset: reader.size, length: 0 }
      const fix =
        this.scans > 0
          ? patchFix('Add the end marker', [{ ...at, bytes: Buffer.of(0xff, markers.eoi) }])
          : undefined
      const caveat = fix ? ' A new marker does not bring back any of the picture that was cut off.' : ''
      return findings.error(at, `The file is truncated: it ends without the EOI marker.${caveat}`, fix)
    }
    if (this.scans === 0)
      findings.error({ offset: end - 2, length: 2 }, 'The image ends before any scan, so it has no pixels.')
    if (this.hasMorePictures && end < reader.size)
      findings.info(between(end, reader.size), 'More pictures follow this one, as its MPF segment announces.')
    else findings.trailing(end, 'the EOI marker')
  }

  private checkSegment(segment: jpeg.Segment): void {
    const { reader, findings } = this
    const { marker, fault, offset } = segment
    if (marker < 0) return this.checkStray(segment)
    const [name] = jpeg.describeMarker(marker)
    if (fault === 'truncated')
      return findings.error(segment, `The file is truncated within its ${name} segment.`)
    if (fault === 'bad length')
      return findings.error(segment, `The length of ${name} is under 2, the size of the length itself.`)
    if (fault)
      findings.error(
        { offset: segment.faultOffset ?? offset, length: 2 },
        'A restart marker is out of order, so image data is missing or damaged.',
      )

    if (marker === markers.eoi) this.end = offset + 2
    else if (marker === markers.soi && offset > 0)
      findings.error(segment, 'A second image starts before the first has ended.')
    else if (marker in jpeg.processes) this.checkFrame(segment)
    else if (marker === markers.sos) this.checkScan(segment)
    else if (marker === markers.dqt || marker === markers.dht) this.checkTables(segment, name)
    else if (marker === markers.dnl && this.frame && segment.body.length === 2)
      this.frame.height ||= reader.bytes(segment.body.offset, 2).readUInt16BE()
    else if (jpeg.isApplication(marker)) {
      this.hasMorePictures ||= jpeg.identifierOf(reader, segment) === 'MPF'
      const exif = jpeg.exifOf(reader, segment)
      for (const problem of exif?.problems ?? []) findings.warning(problem, problem.message)
      this.tags ??= exif?.tags ?? null
    }
  }

  private checkStray(segment: jpeg.Segment): void {
    const { offset, length } = segment
    // Any number of FF bytes may pad a marker.
    if (length <= 4096 && this.reader.bytes(offset, length).every((byte) => byte === 0xff)) return
    this.strayBytes += length
    if (this.last?.marker === markers.sos)
      this.findings.error(
        { offset, length: 2 },
        'The image data is damaged: this is no marker, and no escaped FF either.',
      )
    else
      this.findings.warning(
        segment,
        `A marker should be here, but the next one is ${plural(length, 'byte')} further on.`,
      )
  }

  private checkFrame(segment: jpeg.Segment): void {
    const { reader, findings } = this
    const { body, marker } = segment
    const header = frameHeader.read(reader, body.offset)
    if (!header?.components || body.length !== frameHeader.size + header.components * frameComponent.size)
      return findings.error(segment, 'The length of the frame header does not fit its number of components.')
    if (header.width === 0) findings.error(frameHeader.rangeOf('width', body.offset), 'The width is 0.')
    const components = Array.from({ length: header.components }, (_, index) => {
      const offset = body.offset + frameHeader.size + index * frameComponent.size
      const component = frameComponent.read(reader, offset)!
      if (![component.sampling >> 4, component.sampling & 15].every((factor) => factor >= 1 && factor <= 4))
        findings.error(frameComponent.rangeOf('sampling', offset), 'Sampling factors should be from 1 to 4.')
      return component
    })
    this.frame ??= { ...header, marker, components }
  }

  private checkScan({ offset, body }: jpeg.Segment): void {
    const { findings, frame } = this
    const header = between(offset, rangeEnd(body))
    const bytes = this.reader.bytes(body.offset, body.length)
    this.scans++
    if (!frame) return findings.error(header, 'A scan comes before any sound frame header.')
    if (bytes.length !== 4 + 2 * bytes[0])
      return findings.error(header, 'The length of the scan header does not fit its number of components.')
    const isQuantised = !/lossless|LS/.test(jpeg.processes[frame.marker])
    for (let index = 0; index < bytes[0]; index++) {
      const id = bytes[1 + 2 * index]
      const table = frame.components.find((component) => component.id === id)?.quantisationTable
      if (table === undefined) findings.error(header, `A scan names component ${id}, which the frame lacks.`)
      else if (isQuantised && !this.quantisationTables.has(table))
        findings.error(header, `Component ${id} needs quantisation table ${table}, which is not defined.`)
    }
  }

  private checkTables(segment: jpeg.Segment, name: string): void {
    for (const table of jpeg.tablesOf(this.reader, segment)) {
      if (rangeEnd(table) > rangeEnd(segment) || table.kind > 1 || table.id > 3)
        return this.findings.error(
          between(table.offset, rangeEnd(segment)),
          `A table in ${name} is malformed.`,
        )
      if (segment.marker === markers.dqt) this.quantisationTables.add(table.id)
    }
  }
}

export function checkJpeg(source: Content, control: Control): Report {
  const check = new JpegCheck(source).run(control)
  check.checkEnding()
  const { frame, scans, tags } = check
  const problems = check.findings.toArray()
  if (!frame) return { headline: '', summary: {}, problems }
  const { width, height, precision, components } = frame
  const process = jpeg.processes[frame.marker]
  return {
    headline: `${width} × ${height}, ${process}`,
    summary: {
      width,
      height,
      precision,
      components: components.length,
      process,
      scans,
      ...(tags && { exif: tags }),
    },
    problems,
  }
}

/** Some cameras leave a few bytes between segments. More than that is noise after a chance signature. */
const strayLimit = 16

export function jpegExtent(source: Content, control: Control): number | null {
  const check = new JpegCheck(source)
  // Deciding on the first segment spares a search through whatever follows a chance signature.
  const [, , , first = 0, high = 0, low = 0] = check.reader.bytes(0, 6)
  if (first < 0xc0 || (first < 0xff && !check.reader.bytes(4 + high * 256 + low, strayLimit).includes(0xff)))
    return null
  const failed = (): boolean => check.findings.hasError || check.strayBytes > strayLimit
  check.run(control, failed)
  return check.scans > 0 && !failed() ? check.end : null
}
