import { formatSize, plural } from '@shared/display'
import { between } from '@shared/range'
import { unsupervised, type Control } from '../../../jobs/job'
import { decoderFor } from '../../../structure/decode'
import type { Decoder } from '../../../structure/decoder'
import { Findings } from '../../../structure/findings'
import type { Input } from '../../../structure/scope'
import { headRange, patchChunk, type Chunk } from '../chunk'
import { limits } from '../limits'
import type { PngFile } from '../png-file'
import * as animation from './animation'
import * as color from './color'
import { IDAT, IEND, IHDR, PLTE } from './critical'
import * as metadata from './metadata'
import * as palette from './palette'
import * as text from './text'
import { opaque, type Definition } from './values'

const definitions = new Map<string, Definition>(
  Object.entries({ IHDR, PLTE, IDAT, IEND, ...animation, ...color, ...metadata, ...palette, ...text }),
)

const unknown: Definition = (d) => {
  opaque(d)
  return formatSize(d.range.length)
}

const inputOf = ({ source, reader }: PngFile, control: Control): Input => ({ source, reader, control })

/** A decoder that holds the fields of a chunk's data. Their edits keep its length and CRC right. */
export function showChunk(png: PngFile, chunk: Chunk, control: Control): Decoder {
  const d = decoderFor(inputOf(png, control), chunk.data)
  d.gapName = 'extra'
  d.isLocked = chunk.truncated
  d.seal = (patches) => patchChunk(png.reader, chunk, patches)
  const define = definitions.get(chunk.type) ?? unknown
  const value = d.run((d) => define(d, { png, chunk, budget: { bytes: Infinity } }))
  d.describe(() => ({ value }))
  return d
}

/** Gives a function that checks one chunk's data. All its calls share one budget for inflating. */
export function chunkChecker(png: PngFile, found: Findings, control: Control): (chunk: Chunk) => void {
  const budget = { bytes: limits.allMetadata }
  let chunk: Chunk
  const d = decoderFor(inputOf(png, control), undefined, (severity, kind, range, message) =>
    found.add(severity, `${chunk.type} ${kind}`, range.length > 0 ? range : headRange(chunk), message),
  )
  const size = (): string => plural(chunk.data.length, 'byte')
  d.onCut = (name) =>
    d.error(
      'length',
      headRange(chunk),
      `${chunk.type} holds only ${size()}: it ends where its ${name} should be.`,
    )
  const checkData = (): void => {
    definitions.get(chunk.type)?.(d, { png, chunk, budget })
    if (d.left === 0) return
    const message = `${chunk.type} holds ${size()}, but it should hold ${d.range.length}.`
    d.error('length', between(d.offset, d.limit), message)
  }
  return (next) => {
    // Any bytes are valid in an IDAT or an unknown chunk. One that the file cuts short has only that problem.
    if (next.type === 'IDAT' || !definitions.has(next.type) || next.truncated) return
    chunk = next
    d.restart(chunk.data)
    d.called = chunk.type
    d.run(checkData)
  }
}

/** Whether a chunk's fields break no rule, so that it can be copied into a new file. */
export function isFaultless(png: PngFile, chunk: Chunk): boolean {
  if (chunk.truncated || chunk.length > limits.metadata) return false
  const found = new Findings(png.source.size)
  chunkChecker(png, found, unsupervised)(chunk)
  return found.toArray().length === 0
}
