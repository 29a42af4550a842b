import { formatSize } from '@shared/display'
import { UserError } from '@shared/errors'
import { between, type ByteRange } from '@shared/range'
import type { Action } from '@shared/structure'
import type { Content } from '../../bytes/content'
import { openLimit, tooLargeToOpen } from '../../bytes/inflate'
import type { Sink } from '../../bytes/sink'
import type { Control } from '../../jobs/job'
import { decoderFor, inputOf } from '../../structure/decode'
import type { Body, Decoder } from '../../structure/decoder'

export type Unwrap = (d: Decoder, output: Output) => void

/** Lower than for deflate, which zlib decodes several times as fast. */
const checkLimit = 256 * 2 ** 20
const damagedLabel = 'Open what can be read'

/** What a decompressor throws, with the fault as the end of a sentence. */
export class Damage extends Error {}

/** Where decompressed data goes. Once decoding has stopped, the rest of the file is only walked. */
export class Output implements Sink {
  size = 0
  stop?: 'damaged' | 'capped' | 'unsupported'
  /** Why the data is `unsupported`. */
  obstacle?: string

  constructor(
    readonly limit: number,
    readonly actions: Action[],
    private readonly sink?: Sink,
  ) {}

  write(bytes: Uint8Array): void {
    this.size += bytes.length
    this.sink?.write(bytes)
  }

  isWanted(d: Decoder): boolean {
    return d.checking && !this.stop
  }

  /** Runs `decode`, over the data in `range`, unless decoding has stopped. */
  attempt(d: Decoder, range: ByteRange, decode: () => void): void {
    if (!this.isWanted(d)) return
    d.control.progress(range.offset, d.source.size)
    if (this.size > this.limit) return this.cap(d, range.offset)
    const before = this.size
    try {
      decode()
    } catch (error) {
      if (!(error instanceof Damage)) throw error
      this.stop = 'damaged'
      const message = `The compressed data is damaged: ${error.message}. It follows ${formatSize(before)} of contents.`
      d.error('data', range, message)
    }
  }

  cap(d: Decoder, offset: number): void {
    this.stop = 'capped'
    d.info(
      'capped',
      between(offset, offset),
      `Only the first ${formatSize(this.limit)} of the contents was checked.`,
    )
  }

  giveUp(d: Decoder, range: ByteRange, obstacle: string): void {
    if (!this.isWanted(d)) return
    this.stop = 'unsupported'
    this.obstacle = obstacle
    d.info('unsupported', range, `${obstacle} Its contents were not checked, and do not open.`)
  }
}

export const describeWrapper =
  (owner: string, unwrap: Unwrap): Body =>
  (d) => {
    const action = (label: string, args: string): Action => ({
      kind: 'open',
      label,
      stream: { owner, name: 'contents', args },
      tabName: 'contents',
    })
    const output = new Output(checkLimit, [action('Open contents', 'sound')])
    d.run((d) => unwrap(d, output))
    const { size, stop } = output
    const isWhole = !stop && !d.hasError
    d.report.summary = { ...d.report.summary, inflatedSize: isWhole ? size : null }
    if (isWhole || stop === 'capped')
      d.report.headline = `${stop ? 'over ' : ''}${formatSize(size)} decompressed`
    if (d.hasError) d.report.actions = size > 0 ? [action(damagedLabel, 'damaged')] : []
    else if (stop !== 'unsupported') d.report.actions = output.actions
  }

/** Opening is the check with its output kept, so contents that fail it open only if `mayBeDamaged`. */
export function openContents(
  unwrap: Unwrap,
  source: Content,
  mayBeDamaged: boolean,
  sink: Sink,
  control: Control,
): void {
  const output = new Output(openLimit, [], sink)
  decoderFor(inputOf(source, control), undefined, (severity, _, __, message) => {
    if (output.stop === 'capped') throw tooLargeToOpen('This data')
    if (output.obstacle) throw new UserError(output.obstacle)
    if (severity !== 'error' || mayBeDamaged) return
    const advice = output.size > 0 ? ` Use "${damagedLabel}" to see it all the same.` : ''
    throw new UserError((typeof message === 'string' ? message : message()) + advice)
  }).run((d) => unwrap(d, output))
}

/** Ends a file of one or more `unit`s. What follows them is a cut one if it starts as `signature` does. */
export function ending(d: Decoder, unit: string, signature: string): void {
  const next = d.peek(signature.length).toString('latin1')
  const changed = [...next].filter((character, index) => character !== signature[index]).length
  if (d.offset === 0)
    d.error('signature', between(0, signature.length), `This does not start with a ${unit}.`)
  else if (d.measuring) return
  else if (next && changed <= (next.length < signature.length ? 0 : 1))
    d.error(
      'signature',
      between(d.offset, d.limit),
      `Another ${unit} seems to start here, but it is cut or damaged.`,
    )
  else d.finish(`the last ${unit}`)
}
