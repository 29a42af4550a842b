import { formatCount, formatOffset, formatSize, plural, printable } from '@shared/display'
import { lastAtOrBefore, rangeEnd, type ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { secondsOf, type MediaFacts } from '../media/fields'
import { entryReaders } from './boxes'
import { hdlr, timing, tkhd } from './headers'
import { forEachExtent } from './items'
import { boxesIn, find, read, type Box } from './layout'
import { codecNames } from './names'
import { tables, type Defaults, type Sizes, type Table } from './tables'

/** Past this many, the last media box is taken to reach over all later ones. */
const mediaLimit = 65_536
const trackLimit = 4096

interface Track extends Defaults {
  timescale?: number
  isElsewhere?: boolean
  /** The durations of its samples, summed. */
  ticks: number
}

/** Checks that what the tables, fragments and items point to lies in the media data. */
export class SampleCheck {
  samples = 0
  /** The end of the furthest data that anything points to. */
  reach = 0
  private readonly media: { start: number; end: number }[] = []
  private readonly tracks = new Map<number, Track>()
  private lost = 0
  private firstLost?: ByteRange

  /** QuickTime lets samples lie anywhere in the file. */
  constructor(
    private readonly d: Decoder,
    private readonly isQuickTime: boolean,
  ) {}

  get hasMedia(): boolean {
    return this.media.length > 0
  }

  /** The length of the longest track, by its samples. */
  get seconds(): number | undefined {
    const lengths = [...this.tracks.values()].map(
      ({ ticks, timescale = 0 }) => secondsOf(ticks, timescale) ?? 0,
    )
    return Math.max(0, ...lengths) || undefined
  }

  addMedia(box: Box): void {
    if (this.media.length < mediaLimit) this.media.push({ start: box.start, end: rangeEnd(box) })
    else this.media[mediaLimit - 1].end = rangeEnd(box)
  }

  movie(moov: Box): MediaFacts {
    const { d } = this
    let facts: MediaFacts = {}
    let tracks = 0
    const codecs = new Set<string>()
    for (const trak of boxesIn(d, moov)) {
      if (trak.type !== 'trak' || ++tracks > trackLimit) continue
      const stbl = find(d, trak, 'mdia', 'minf', 'stbl')
      const handler = read(d, find(d, trak, 'mdia', 'hdlr'), hdlr)
      const [entry] = boxesIn(d, find(d, stbl, 'stsd'), 8)
      const reader = entryReaders.get(handler)
      if (entry && reader) {
        codecs.add(codecNames.get(entry.type) ?? printable(entry.type.trim()))
        facts = { ...read<object>(d, entry, reader), ...facts }
      }
      if (!trak.lacks) this.track(trak, stbl, `track ${tracks}`, handler === 'soun')
    }
    if (tracks > trackLimit)
      d.info('tracks', moov, `Only the first ${formatCount(trackLimit)} tracks were checked.`)
    for (const box of boxesIn(d, find(d, moov, 'mvex'))) {
      const defaults = box.type === 'trex' ? read(d, box, tables.trex) : undefined
      if (defaults) Object.assign(this.tracks.get(defaults.track) ?? {}, defaults)
    }
    const header = find(d, moov, 'mvhd')
    if (find(d, moov, 'cmov')) {
      d.info('compressed', moov, 'The movie is compressed, so its tracks were not checked.')
      return {}
    }
    if (!header && !moov.lacks) d.error('missing', moov, 'The movie has no "mvhd" box.')
    return {
      tracks,
      codec: [...codecs].join(' and ') || undefined,
      ...facts,
      seconds: read(d, header, timing),
    }
  }

  fragment(moof: Box, hasMovie: boolean): void {
    const { d } = this
    let next = moof.offset
    for (const traf of boxesIn(d, moof)) {
      const header = traf.type === 'traf' ? read(d, find(d, traf, 'tfhd'), tables.tfhd) : undefined
      if (!header) continue
      const track = this.tracks.get(header.track)
      if (!track && hasMovie && !d.hasError)
        d.warning(
          'track',
          traf,
          `This fragment belongs to track ${header.track}, which the movie does not have.`,
        )
      const base = header.base ?? (header.isFromFragment ? moof.offset : next)
      next = base
      for (const box of boxesIn(d, traf)) {
        const run = box.type === 'trun' ? read(d, box, tables.trun) : undefined
        if (!run) continue
        const total = (name: 'size' | 'duration'): number =>
          run.columns.includes(name)
            ? this.sum(run, run.columns.indexOf(name))
            : run.count * (header[name] ?? track?.[name] ?? 0)
        const offset = run.dataOffset === undefined ? next : base + run.dataOffset
        next = offset + total('size')
        this.samples += run.count
        if (track) track.ticks += total('duration')
        // A lone segment's absolute offsets count from a start that is not here.
        if (!track?.isElsewhere && (hasMovie || header.base === undefined))
          this.place(offset, next - offset, box, () => 'This run of samples')
      }
    }
  }

  items(meta: Box): void {
    const idat = find(this.d, meta, 'idat')
    forEachExtent(this.d, meta, ({ item, offset, length, isInMeta, stated }) => {
      if (!isInMeta) this.place(offset, length, stated, () => `Item ${item}`, true)
      else if (!meta.lacks && (!idat || idat.start + offset + length > rangeEnd(idat)))
        this.d.error('outside', stated, `Item ${item} should lie within the "idat" box, but does not.`)
    })
  }

  finish(): void {
    const { d, lost, firstLost } = this
    if (!firstLost) return
    const what = lost > 1 ? `${formatCount(lost)} pieces of media reach` : 'One piece of media reaches'
    d.error(
      'lost',
      firstLost,
      `${what} past the end of the file, by up to ${formatSize(this.reach - d.source.size)}.`,
    )
  }

  private cell({ offset, size }: Table, row: number, column = 0): number {
    return this.d.reader.uint(offset + row * size + 4 * column, 4, false)
  }

  private sum(table: Table, column: number): number {
    let total = 0
    for (let row = 0; row < table.count; row++) total += this.cell(table, row, column)
    return total
  }

  private place(
    offset: number,
    length: number,
    stated: ByteRange,
    what: () => string,
    isFree = this.isQuickTime,
  ): void {
    if (length === 0) return
    const { d, media } = this
    this.reach = Math.max(this.reach, offset + length)
    if (offset + length > d.source.size) {
      this.lost++
      this.firstLost ??= stated
      return
    }
    const holder = media[lastAtOrBefore(media.length, (index) => media[index].start, offset)]
    if (holder && offset + length <= holder.end) return
    const message = (): string =>
      `${what()}, ${formatSize(length)} at ${offset < 0 ? 'a place before the start' : formatOffset(offset)}, does not lie within an "mdat" box.`
    d.problem(isFree ? 'warning' : 'error', 'outside', stated, message)
  }

  private track(trak: Box, stbl: Box | undefined, called: string, isSound: boolean): void {
    const { d } = this
    const id = read(d, find(d, trak, 'tkhd'), tkhd)
    const mdhd = find(d, trak, 'mdia', 'mdhd')
    const timescale = read(d, mdhd, (d) => (d.skip(d.peek(1)[0] === 1 ? 20 : 12), d.u32('timescale')))
    const track: Track = { track: id ?? 0, timescale, ticks: 0 }
    this.tracks.set(track.track, track)
    if (id === undefined || !mdhd || !stbl) {
      if (!d.hasError)
        d.error(
          'missing',
          trak,
          `The "${!stbl ? 'stbl' : mdhd ? 'tkhd' : 'mdhd'}" box of ${called} is missing.`,
        )
      return
    }
    for (const reference of boxesIn(d, find(d, trak, 'mdia', 'minf', 'dinf', 'dref'), 8))
      track.isElsewhere ||= reference.length > 13 && !(d.reader.byte(reference.start + 3)! & 1)
    if (track.isElsewhere)
      d.info('elsewhere', trak, `The samples of ${called} are in another file, and were not checked.`)

    const table = <Result>(type: string, body: (d: Decoder) => Result): Result | undefined =>
      read(d, find(d, stbl, type), body)
    const sizes = table('stsz', tables.stsz) ?? table('stz2', tables.stz2)
    const chunks = table('stco', tables.stco) ?? table('co64', tables.co64)
    const [runs, times, keys] = (['stsc', 'stts', 'stss'] as const).map((type) => table(type, tables[type]))
    if (!sizes || !chunks || !runs || !times) {
      // Some writers of fragments leave out the tables that would be empty.
      if ((sizes?.count || chunks?.count) && !d.hasError)
        d.error(
          'missing',
          stbl,
          `The "${!sizes ? 'stsz' : !chunks ? 'stco' : !runs ? 'stsc' : 'stts'}" box of ${called} is missing.`,
        )
      return
    }
    this.samples += sizes.count
    for (let row = 0; row < times.count; row++)
      track.ticks += this.cell(times, row) * this.cell(times, row, 1)
    const timed = this.sum(times, 0)
    const has = `but it has ${plural(sizes.count, 'sample')}.`
    if (timed !== sizes.count)
      d.warning(
        'durations',
        find(d, stbl, 'stts')!,
        `The durations of ${called} are for ${plural(timed, 'sample')}, ${has}`,
      )
    const lastKey = keys?.count ? this.cell(keys, keys.count - 1) : 0
    if (lastKey > sizes.count)
      d.warning(
        'keys',
        find(d, stbl, 'stss')!,
        `The last key frame of ${called} is sample ${formatCount(lastKey)}, ${has}`,
      )
    // Old sound tracks count single samples of "one byte", whatever their codec packs them into.
    const held = this.chunks(
      chunks,
      runs,
      sizes,
      called,
      track.isElsewhere ? 0 : isSound && sizes.each === 1 ? 1 : Infinity,
    )
    if (held !== undefined && held !== sizes.count)
      d.problem(
        held < sizes.count ? 'error' : 'warning',
        'chunks',
        find(d, stbl, 'stsc')!,
        `The chunks of ${called} hold ${plural(held, 'sample')}, ${has}`,
      )
  }

  /** Places the first `checked` bytes of each chunk, and gives how many samples they all hold. */
  private chunks(
    chunks: Table,
    runs: Table,
    sizes: Sizes,
    called: string,
    checked: number,
  ): number | undefined {
    const { d } = this
    let [run, perChunk, sample] = [0, 0, 0]
    for (let chunk = 1; chunk <= chunks.count; chunk++) {
      if (chunk % 4096 === 0) d.control.progress(chunk, chunks.count)
      for (; run < runs.count && this.cell(runs, run) <= chunk; run++) {
        if (this.cell(runs, run) < chunk && run > 0) {
          const stated = { offset: runs.offset + run * runs.size, length: runs.size }
          d.error('chunks', stated, `The runs of chunks of ${called} are out of order.`)
          return undefined
        }
        perChunk = this.cell(runs, run, 1)
      }
      const length = this.sizeOf(
        sizes,
        Math.min(sample, sizes.count),
        Math.min(sample + perChunk, sizes.count),
      )
      sample += perChunk
      const stated = { offset: chunks.offset + (chunk - 1) * chunks.size, length: chunks.size }
      const offset = d.reader.uint(stated.offset, chunks.size, false)
      this.place(offset, Math.min(length, checked), stated, () => `Chunk ${formatCount(chunk)} of ${called}`)
    }
    return sample
  }

  private sizeOf({ offset, each, bits }: Sizes, from: number, to: number): number {
    if (bits === 0) return each * (to - from)
    const { reader } = this.d
    let total = 0
    for (let index = from; index < to; index++) {
      const stored = reader.uint(offset + Math.floor((index * bits) / 8), Math.ceil(bits / 8), false)
      total += bits > 4 ? stored : index % 2 ? stored & 15 : stored >> 4
    }
    return total
  }
}
