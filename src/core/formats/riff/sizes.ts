import { formatCount, formatSize, plural, printable } from '@shared/display'
import { between, rangeEnd, type ByteRange } from '@shared/range'
import type { Fix } from '@shared/structure'
import type { Patch } from '../../bytes/patches'
import type { Decoder } from '../../structure/decoder'
import { patchFix } from '../../structure/findings'
import { encodeInteger } from '../../structure/integers'
import { zerosStart } from '../../structure/search'
import { allOnes, chainToEnd, depthLimit, samplesEnd, textAt, type Chunk } from './layout'
import { provedFix } from './proof'

const firstChunk = 12
const streamedSize = 2 ** 30
const padLimit = 1000

const quoted = ({ id }: Chunk): string => `"${printable(id)}"`
const sizePlace = ({ offset }: Chunk): ByteRange => ({ offset: offset + 4, length: 4 })
const statedEnd = ({ offset, declaredSize }: Chunk): number => offset + 8 + declaredSize
const byOffset = (a: Patch, b: Patch): number => a.offset - b.offset

/** A size is mended only once the whole file has been read, since other damage may explain it better. */
export class SizeCheck {
  /** The chunks that reach the end of the file and state another size, outermost first. */
  private readonly open: Chunk[] = []
  private readonly odd: Chunk[] = []
  /** Where the last whole chunk ends. */
  private wholeEnd = 0
  /** If only the size in the header is too small, the offsets of all the chunks that it should hold. */
  private readonly outgrown: number[] | undefined

  /** `form` is undefined for a file with 64-bit sizes, which are not mended. */
  constructor(
    private readonly d: Decoder,
    private readonly root: Chunk,
    private readonly form: string | undefined,
  ) {
    const { size } = d.source
    const isShort = form !== undefined && rangeEnd(root) < size && size - 8 < allOnes && !d.measuring
    this.outgrown = isShort ? chainToEnd(d, firstChunk) : undefined
  }

  get isOutgrown(): boolean {
    return this.outgrown !== undefined
  }

  see(chunk: Chunk): void {
    const { d } = this
    if (chunk.size % 2 === 1 && !chunk.fault && this.odd.length <= padLimit)
      if (chunk.form !== undefined || rangeEnd(chunk) === chunk.end) this.odd.push(chunk)
    if (!chunk.fault) return void (this.wholeEnd = Math.max(this.wholeEnd, rangeEnd(chunk)))
    if (chunk.end === d.source.size && !d.measuring) return void this.open.push(chunk)
    const needed = statedEnd(chunk)
    if (
      chunk.fault === 'overruns' &&
      chunk.end === this.root.end &&
      needed <= d.source.size &&
      needed < allOnes
    ) {
      const note = `The size of ${quoted(chunk)} could as well be the one that is wrong.`
      const fix = patchFix('Correct the size', [this.resize(this.root, needed - 8)], { kind: 'guess', note })
      const message = `The size in the RIFF header is too small to hold all of ${quoted(chunk)}.`
      d.error('small header', sizePlace(this.root), message, fix)
    } else this.report(chunk)
  }

  /** `isSound` says that nothing but sizes was found wrong. */
  finish(isSound: boolean, blockAlign = 1): void {
    if (this.outgrown) this.reportOutgrown(this.outgrown)
    const fix = isSound ? this.endFix(blockAlign) : undefined
    for (const chunk of this.open) this.report(chunk, fix)
    this.reportPads(isSound && this.open.length === 0 && !this.outgrown)
  }

  private resize(chunk: Chunk, size: number): Patch {
    return { ...sizePlace(chunk), bytes: encodeInteger(size, 4, this.d.order) }
  }

  private reportOutgrown(offsets: number[]): void {
    const { d, root } = this
    const note = 'The chunks fill the file exactly.'
    const fix = provedFix(d, 'Correct the size', this.resize(root, d.source.size - 8), note)
    const first = offsets.findLast((offset) => offset <= rangeEnd(root)) ?? firstChunk
    const name = printable(textAt(d, first))
    const message = `The size in the RIFF header is too small to hold all of "${name}".`
    // Taggers append a chunk and leave the size alone, which does no harm to the rest.
    const isAppended = first >= root.end && !/^(data|fmt |VP8.)$/.test(name)
    d.problem(
      isAppended && fix.kind === 'proved' ? 'warning' : 'error',
      'small header',
      sizePlace(root),
      message,
      fix,
    )
  }

  private report(chunk: Chunk, fix?: Fix): void {
    const { d } = this
    const [name, place] = [quoted(chunk), sizePlace(chunk)]
    const sizes = `${name} declares ${plural(chunk.declaredSize, 'byte')}, but has room for ${formatCount(chunk.size)}`
    if (chunk.fault === 'unfinished') {
      const message = `The size of ${name} was never filled in, as happens when a recording is interrupted or streamed.`
      d.error('unfinished', place, message, fix)
    } else if (chunk.end === d.source.size && this.open[0]?.depth === 0)
      d.error('cut', place, `The file is truncated: ${sizes}.`, fix)
    else d.error('overrun', place, `A chunk overruns the list that holds it: ${sizes}.`, fix)
  }

  private endFix(blockAlign: number): Fix | undefined {
    const { d, open, form } = this
    const [outermost] = open
    const last = open.at(-1)
    if (!last || form === undefined || outermost.size >= allOnes) return undefined
    // Only data that can stop anywhere is mended by a smaller size. A cut image would just lose its error.
    if (!['WAVE', 'AVI '].includes(form) && open.some(({ fault }) => fault === 'overruns')) return undefined
    const isSamples = form === 'WAVE' && last.id === 'data' && last.depth === 1
    // A cut leaves each chunk within what its list declares. One that is not has a damaged size.
    const isConsistent = (chunk: Chunk): boolean =>
      !chunk.parent ||
      [chunk.fault, chunk.parent.fault].includes('unfinished') ||
      statedEnd(chunk) <= statedEnd(chunk.parent)
    // The header may vouch for the samples. Some writers leave the headers out of its size, or make both sizes up.
    const overshoot = statedEnd(last) - statedEnd(outermost)
    const isExcused = isSamples && (overshoot <= last.offset + 8 || outermost.declaredSize >= streamedSize)
    if (!open.every((chunk) => isConsistent(chunk) || (chunk === last && isExcused))) return undefined

    const start = last.offset + 8
    // An index that has lost a byte is not cut, but out of step.
    const lastEntry = start + 16 * Math.floor(last.size / 16 - 1)
    if (last.id === 'idx1' && last.size >= 16 && !/^\w{3}[\w ]$/.test(textAt(d, lastEntry))) return undefined
    const end = isSamples ? samplesEnd(d, start, blockAlign) : last.end
    const patches = isSamples
      ? open.map((chunk) => this.resize(chunk, chunk === last ? end - start : chunk.size))
      : this.closing(last)
    // The only bytes that go are those of a header that is cut.
    const fix = (kind: Fix['kind'], note: string): Fix => ({
      ...patchFix('Set the size to what is there', patches, { kind, note }),
      dropsBytes: undefined,
    })
    if (outermost.depth > 0 && last.fault === 'unfinished' && zerosStart(d, start, end) === start)
      return fix('guess', 'All that follows is zeros, which may have taken the place of the size too.')
    if (outermost.depth > 0 && isSamples)
      return fix('proved', 'The size in the RIFF header agrees with the length of the file.')
    if (last.fault === 'unfinished')
      return fix('salvage', 'All that is in the file is kept. Whatever was never written is lost.')
    const missing = formatSize(statedEnd(last) - end)
    if (last.depth === 0)
      return fix('salvage', `Every chunk is whole, but the ${missing} after them may be lost.`)
    return fix('salvage', `${missing} of ${quoted(last)} is lost, as is any chunk that followed.`)
  }

  /** Ends every open chunk where a reader expects it: after a pad byte, and not within a header. */
  private closing(last: Chunk): Patch[] {
    const isStub = last.id === 'LIST' && last.form === undefined
    const isList = last.form !== undefined && last.depth < depthLimit
    const kept = isStub ? last.offset : isList ? Math.max(this.wholeEnd, last.offset + firstChunk) : last.end
    // A WAV whose last chunk is whole was written without that pad byte, and can do without.
    const staysOdd = this.open[0].depth > 0 || (last.depth === 0 && this.form !== 'AVI ')
    const pad = staysOdd ? 0 : (kept - last.offset) % 2
    const sizes = this.open
      .filter(({ offset }) => offset < kept)
      .map((chunk) => this.resize(chunk, kept - chunk.offset - 8 + (chunk === last && !isList ? 0 : pad)))
    return [...sizes, { ...between(kept, last.end), bytes: Buffer.alloc(pad) }]
  }

  /** Some writers leave out the byte that follows data of odd length. At the end of a list it is not missed. */
  private reportPads(canMend: boolean): void {
    const { d, odd, form } = this
    const unpadded = odd.filter(
      (chunk) => rangeEnd(chunk) === chunk.end && chunk.end < (chunk.parent?.end ?? 0),
    )
    // An AVI's index holds offsets, which new bytes would put out.
    const isMendable = canMend && odd.length <= padLimit && (form === 'WAVE' || form === 'WEBP')
    const fix = isMendable && unpadded.length > 0 ? this.padFix() : undefined
    for (const chunk of unpadded) {
      const message = `${quoted(chunk)} has an odd size and lacks its pad byte, so some readers miss what follows.`
      d.warning('pad', between(chunk.offset, chunk.end), message, fix)
    }
  }

  /** Pads every chunk of data. Each list then has an even size, and needs no pad byte of its own. */
  private padFix(): Fix {
    const growths = new Map<Chunk, number>()
    const pads = new Map<number, Patch>()
    for (const chunk of this.odd) {
      const pad = pads.get(chunk.end) ?? { offset: chunk.end, length: 0, bytes: Buffer.alloc(0) }
      pads.set(chunk.end, pad)
      const growth = chunk.form === undefined ? 1 : chunk.end - rangeEnd(chunk)
      if (growth > 0) pad.bytes = Buffer.of(0)
      else pad.length -= growth
      for (let list = chunk.parent; list; list = list.parent)
        growths.set(list, (growths.get(list) ?? 0) + growth)
    }
    const sizes = [...growths].map(([list, growth]) => this.resize(list, list.size + growth))
    const note = 'The next chunk starts right after the data, and every size adds up.'
    const patches = [...sizes, ...pads.values()].sort(byOffset)
    // The only bytes that go are pad bytes.
    return { ...patchFix('Add the pad bytes', patches, { kind: 'proved', note }), dropsBytes: undefined }
  }
}
