import { crc32 } from 'node:zlib'
import { formatOffset } from '@shared/display'
import { UserError } from '@shared/errors'
import { chunksSync, readBytesSync } from '../../bytes/byte-source'
import type { Control } from '../../jobs/job'
import { pngSignature } from '../../formats/png/signature'
import { hasSignature } from '../../structure/probe'
import type { Mangling, Undo } from './mangling'

const [cr, lf] = [0x0d, 0x0a]
const label = 'copied as text, which turned each LF into CR LF'

/** The most that is undone in memory, to be checked or searched. */
export const inMemoryLimit = 16 * 2 ** 20

function* lineFeeds(bytes: Buffer): Generator<number> {
  for (let at = bytes.indexOf(lf); at >= 0; at = bytes.indexOf(lf, at + 1)) yield at
}

export function suspectLineEnds(head: Buffer, size: number): Mangling[] {
  if (!head.includes(lf) && size === head.length) return []
  for (const at of lineFeeds(head)) if (head[at - 1] !== cr) return []
  const plain: Mangling = { kind: 'crlf', label }
  const keptPairs = hasSignature(head, '\x89PNG\r\n\x1a\r\n') && size <= inMemoryLimit
  return keptPairs ? [{ kind: 'crlf-png', label }, plain] : [plain]
}

/** In binary data one LF in 256 follows a CR, so a few such pairs with no lone LF are no accident. */
export function looksLikeConvertedNoise(head: Buffer): boolean {
  const hasControl = (start: number): boolean =>
    head.subarray(Math.max(0, start), start + 8).some((byte) => byte < 9 || (byte > cr && byte < 0x1b))
  return [...lineFeeds(head)].filter((at) => hasControl(at - 9) && hasControl(at + 1)).length >= 4
}

export const undoLineEnds: Undo<'crlf'> = (source, sink, control) => {
  let heldCr = false
  for (const { bytes, offset } of chunksSync(source, undefined, 64 * 1024)) {
    control.progress(offset, source.size)
    if (heldCr && bytes[0] !== lf) sink.write(Buffer.of(cr))
    let kept = 0
    for (const at of lineFeeds(bytes)) {
      if (at === 0 ? !heldCr : bytes[at - 1] !== cr)
        throw new UserError(`the LF at ${formatOffset(offset + at)} has no CR.`)
      sink.write(bytes.subarray(kept, Math.max(0, at - 1)))
      kept = at
    }
    heldCr = bytes[bytes.length - 1] === cr
    sink.write(bytes.subarray(kept, heldCr ? -1 : undefined))
  }
  if (heldCr) sink.write(Buffer.of(cr))
}

/** Tries ways to put CRs back before some LFs of a chunk until its CRC agrees, within a budget of bytes summed. */
class ChunkSearch {
  private budget = 2 ** 29

  constructor(
    private readonly bytes: Buffer,
    private readonly control: Control,
  ) {}

  /** The chunk that starts at `at` of the stripped bytes, and how many of those it takes. */
  restore(at: number): { chunk: Buffer; taken: number } | null {
    const { bytes } = this
    // The length itself may hold a pair, as that of IHDR never does but 0x0D0A would.
    const lengthFields = [
      bytes.subarray(at, at + 4),
      ...[...lineFeeds(bytes.subarray(at, at + 3))].map((place) =>
        withCrs(bytes.subarray(at, at + 3), [place]),
      ),
    ]
    for (const [index, field] of lengthFields.entries()) {
      if (field.length < 4) continue
      const start = at + (index === 0 ? 4 : 3)
      const size = field.readUInt32BE() + 8
      for (let missing = 0; missing <= 4; missing++) {
        const end = start + size - missing
        const body =
          end <= bytes.length && this.endsChunk(end) && this.search(bytes.subarray(start, end), missing)
        if (body) return { chunk: Buffer.concat([field, body]), taken: end - at }
      }
    }
    return null
  }

  private endsChunk(at: number): boolean {
    return at === this.bytes.length || /^[^]{3,4}[a-z]{4}/i.test(this.bytes.toString('latin1', at, at + 8))
  }

  private search(
    body: Buffer,
    missing: number,
    chosen: number[] = [],
    places = [...lineFeeds(body)],
  ): Buffer | null {
    if (chosen.length === missing) {
      this.control.checkCancelled()
      this.budget -= body.length + 4096
      const candidate = withCrs(body, chosen)
      return crc32(candidate.subarray(0, -4)) === candidate.readUInt32BE(candidate.length - 4)
        ? candidate
        : null
    }
    for (const [index, place] of places.entries()) {
      const found = this.budget > 0 && this.search(body, missing, [...chosen, place], places.slice(index + 1))
      if (found) return found
    }
    return null
  }
}

const withCrs = (bytes: Buffer, places: number[]): Buffer =>
  Buffer.concat(
    [0, ...places].flatMap((from, index) => [
      Buffer.alloc(index && 1, cr),
      bytes.subarray(from, places[index]),
    ]),
  )

/** A converter such as unix2dos leaves existing pairs alone. In a PNG the CRCs tell which those were. */
export const undoPngLineEnds: Undo<'crlf-png'> = (source, sink, control) => {
  const text = readBytesSync(source, 9, Math.min(source.size, inMemoryLimit)).toString('latin1')
  const bytes = Buffer.from(text.replaceAll('\r\n', '\n'), 'latin1')
  const search = new ChunkSearch(bytes, control)
  const chunks: Buffer[] = [pngSignature]
  for (let at = 0; at < bytes.length;) {
    control.progress(at, bytes.length)
    const restored = search.restore(at)
    if (!restored) throw new UserError('a chunk matches its CRC in none of the ways tried.')
    chunks.push(restored.chunk)
    at += restored.taken
  }
  for (const chunk of chunks) sink.write(chunk)
}
