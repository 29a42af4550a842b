import { formatCount, formatOffset, plural } from '@shared/display'
import { rangeEnd, type ByteRange } from '@shared/range'
import type { Decoder } from '../../../structure/decoder'
import { patchFix } from '../../../structure/findings'
import { findNext } from '../../../structure/search'
import { markers, processes } from '../markers'
import { fillFix, type Component, type Frame, type Picture, type ScanHeader } from '../segments'
import { HuffmanTable, standardTables } from './huffman'
import type { Scan, Unit } from './scan'
import { ScanWalk, type Stop } from './walk'

/** A scan that nothing ends. What is wrong with it depends on how the file ends. */
export interface OpenScan {
  scan: Scan
  stop: Stop
  range: ByteRange
}

const decodedFrames = [0xc0, 0xc1, 0xc2].map((marker) => processes[marker])
/** A progressive picture takes 8 bytes a block to follow, so this is 128 MiB. */
export const blockLimit = 2 ** 24
const largestMcu = 10
const zeroRun = '\0'.repeat(256)
const unused = new HuffmanTable(new Uint8Array(16))
const noCoefficients = new Int32Array(0)

/** The row of pixels in which a walk stopped, counted from 0. */
export const rowOf = ({ blocksPerRow, rowHeight }: Scan, { block }: Stop): number =>
  Math.floor(Math.floor(block / blocksPerRow) * rowHeight)

function faultText({ blocks }: Scan, { outcome, block }: Stop): string {
  const count = `${formatCount(block)} of its ${plural(blocks, 'block')}`
  if (outcome === 'short') return `runs out after ${count}`
  if (outcome === 'bad code') return `has a code that its Huffman table lacks, after ${count}`
  if (outcome === 'overfull') return `has a block with too many coefficients, after ${count}`
  return block === blocks
    ? `holds more than its ${plural(blocks, 'block')}`
    : `goes on where a restart marker should follow ${count}`
}

/** Some phones leave these three bytes at 0. Readers warn, and take no notice of them. */
function checkBand(d: Decoder, header: ScanHeader, isWhole: boolean): void {
  if (header.first === 0 && header.last === 63 && header.high + header.low === 0) return
  const patch = { offset: rangeEnd(header) - 3, length: 3, bytes: Buffer.of(0, 63, 0) }
  const note = 'Every block of the scan decodes with all 64 coefficients.'
  // Any other value may be a byte of the coded data that has moved.
  const isPlain = header.high + header.low === 0 && (header.first === 0 || header.last === 63)
  const fix =
    isWhole && isPlain ? patchFix('Correct the scan header', [patch], { kind: 'proved', note }) : undefined
  const message = 'A sequential scan should name coefficients 0 to 63, with no approximation.'
  d.problem(isPlain ? 'warning' : 'error', 'band', patch, message, fix)
}

/** Follows the coded data of a picture from scan to scan, until something is wrong with it. */
export class CodedData {
  /** Whether every scan so far was decoded. */
  isFollowed = true
  open: OpenScan | undefined
  readonly scans: { scan: Scan; range: ByteRange }[] = []
  /** For each coefficient, the bit down to which scans have given it, or -1. */
  private readonly precisions = new Map<Component, Int8Array>()
  private readonly nonzero = new Map<Component, Int32Array>()
  private readonly tables = new WeakMap<Buffer, HuffmanTable>()

  constructor(private readonly picture: Picture) {}

  /** Whether scans have given every coefficient in full. */
  get isComplete(): boolean {
    return this.picture.frame!.components.every((each) => this.precisions.get(each)?.every((bit) => !bit))
  }

  /** A component that no scan holds. */
  get missing(): Component | undefined {
    return this.picture.frame?.components.find((each) => !this.precisions.has(each))
  }

  /** `imageEnd` is where the picture's bytes run out, if no marker ends them sooner. */
  check(d: Decoder, header: ScanHeader | undefined, range: ByteRange, imageEnd: number): void {
    const scan = this.isFollowed && !d.hasError && header ? this.plan(d, header, range) : undefined
    this.isFollowed = scan !== undefined
    if (!scan) return
    this.scans.push({ scan, range })
    const walk = new ScanWalk(d, scan, range)
    const stop = walk.toEnd()
    const end = rangeEnd(range)
    const isAtEnd = stop.outcome === 'short' ? stop.intervalEnd >= end - 1 : stop.block === scan.blocks
    // What is no marker has a problem of its own.
    const isAtStray = d.reader.byte(end + 1)! < 0xc0
    if (scan.kind === 'sequential') checkBand(d, header!, stop.outcome === 'whole')
    if (end === imageEnd) this.open = { scan, stop, range }
    if (end === imageEnd && isAtEnd && stop.outcome !== 'long run') return
    if (stop.outcome === 'whole') {
      if (walk.padding)
        d.warning(
          'padding',
          walk.padding,
          'Zero bytes pad the image data before a marker.',
          fillFix(walk.padding),
        )
      return
    }
    this.isFollowed = false
    if (!(isAtStray && isAtEnd && stop.outcome === 'short')) this.reportDamage(d, scan, stop)
  }

  reportDamage(d: Decoder, scan: Scan, stop: Stop): void {
    const { frame, scans } = this.picture
    const offset = stop.outcome === 'short' ? stop.intervalEnd : stop.offset
    const row = formatCount(Math.min(rowOf(scan, stop) + 1, frame!.height))
    const zeros = findNext(d.reader, zeroRun, stop.intervalStart, d.control, offset + zeroRun.length)
    // Huffman codes fall back into step after damage, so it may show long after it starts.
    const cause =
      zeros >= 0
        ? `The run of zeros at ${formatOffset(zeros)} may be the cause.`
        : `The cause may lie as far back as ${formatOffset(stop.intervalStart)}.`
    const fault = `scan ${scans} ${faultText(scan, stop)}, at row ${row} of ${formatCount(frame!.height)}`
    d.error('coded data', { offset, length: 1 }, `The image data is damaged: ${fault}. ${cause}`)
  }

  /** Undefined if the scan cannot be decoded, which is then reported. */
  private plan(d: Decoder, header: ScanHeader, range: ByteRange): Scan | undefined {
    const frame = this.picture.frame!
    const process = this.picture.isHierarchical ? 'hierarchical' : frame.process
    const isProgressive = process === 'progressive'
    const skip = (why: string): undefined =>
      void d.info(
        'not decoded',
        header,
        `The image data was not decoded, so damage in it may not show: ${why}.`,
      )
    if (!decodedFrames.includes(process)) return skip(`its process is ${process}`)
    if (d.reader.uint(Math.min(rangeEnd(range), d.limit - 2), 2, false) === 0xff00 + markers.dnl)
      frame.height = d.probe(rangeEnd(range) + 4, (d) => d.u16('lines')) || frame.height
    if (frame.height === 0)
      return void d.error('height', header, 'The height is 0, and no DNL segment gives it.')
    const blocks = frame.components.reduce((sum, each) => sum + layout(frame, [each]).blocks, 0)
    if (isProgressive && blocks > blockLimit)
      return skip(`it is progressive, and has over ${formatCount(blockLimit)} blocks`)

    const { first, last, high, low } = isProgressive ? header : { first: 0, last: 63, high: 0, low: 0 }
    const components = header.components.map(({ component }) => component)
    const fail = (fault: string): undefined =>
      void d.error('scan', header, `Scan ${this.picture.scans} ${fault}.`)
    const isBand = first === 0 ? last === 0 : first <= last && last < 64 && components.length === 1
    if (isProgressive && (!isBand || low > 13 || (high > 0 && high !== low + 1)))
      return fail('names coefficients or bits that no progressive scan can hold')
    if (components.length === 0) return fail('names no component')
    if (!components.every((each) => this.advance(each, { first, last, high, low })))
      return fail('does not follow from the scans before it, so one is lost or damaged')

    const band = first === 0 ? 'dc' : 'ac'
    const kind = !isProgressive ? 'sequential' : high > 0 ? (`${band} refinement` as const) : band
    const units: Unit[] = []
    for (const { component, tables } of header.components) {
      const dc = first === 0 && high === 0 ? this.table(tables >> 4) : unused
      const ac = last > 0 ? this.table(0x10 + (tables & 15)) : unused
      if (!dc || !ac) return fail('needs a Huffman table that is not defined')
      if (!dc.isSound || !ac.isSound) return fail('uses a Huffman table that has more codes than can exist')
      units.push(
        ...Array<Unit>(components.length > 1 ? component.across * component.down : 1).fill({ dc, ac }),
      )
    }
    if (units.length > largestMcu)
      return fail(`has ${units.length} blocks in each MCU, where at most ${largestMcu} are allowed`)
    const shape = layout(frame, components)
    if (first > 0 && !this.nonzero.has(components[0]))
      this.nonzero.set(components[0], new Int32Array(2 * shape.blocks))
    const nonzero = this.nonzero.get(components[0]) ?? noCoefficients
    const interval = this.picture.restartInterval * units.length || shape.blocks
    return { kind, units, ...shape, interval, first, last, nonzero }
  }

  /** Notes what a scan adds to a component, and says whether that can come next. */
  private advance(component: Component, band: Pick<ScanHeader, 'first' | 'last' | 'high' | 'low'>): boolean {
    const { first, last, high, low } = band
    const known = this.precisions.get(component) ?? new Int8Array(64).fill(-1)
    const follows = known.subarray(first, last + 1).every((bit) => bit === (high || -1))
    this.precisions.set(component, known.fill(low, first, last + 1))
    return follows && known[0] >= 0
  }

  private table(key: number): HuffmanTable | undefined {
    const definition = this.picture.huffmanTables.get(key) ?? standardTables[key]
    if (definition && !this.tables.has(definition)) this.tables.set(definition, new HuffmanTable(definition))
    return definition && this.tables.get(definition)
  }
}

/** Several components are interleaved in MCUs. One alone has just the blocks that its own pixels need. */
function layout(frame: Frame, components: Component[]): Pick<Scan, 'blocks' | 'blocksPerRow' | 'rowHeight'> {
  const [across, down] = (['across', 'down'] as const).map(
    (way) =>
      (8 * Math.max(...frame.components.map((each) => each[way]))) /
      (components.length > 1 ? 1 : components[0][way]),
  )
  const perMcu =
    components.length > 1 ? components.reduce((sum, each) => sum + each.across * each.down, 0) : 1
  const blocksPerRow = Math.ceil(frame.width / across) * perMcu
  return { blocks: Math.ceil(frame.height / down) * blocksPerRow, blocksPerRow, rowHeight: down }
}
