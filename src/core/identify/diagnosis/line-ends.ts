import { formatOffset } from '@shared/display'
import { UserError } from '@shared/errors'
import { chunksSync } from '../../bytes/byte-source'
import { ByteWriter } from '../../bytes/sink'
import type { Probe } from '../../structure/format'
import { hasSignature } from '../../structure/probe'
import type { ManglingOf, Undo } from './mangling'

export const [cr, lf] = [0x0d, 0x0a]

/** What is left of PNG's signature once each CR LF is LF. */
export const strippedPngSignature = '\x89PNG\n\x1a\n'

const labels = [
  'copied as text, which turned each CR LF into LF',
  'copied as text, which turned each LF into CR LF',
  'copied as text twice, which turned each LF into CR CR LF',
  'copied as text three times, which turned each LF into CR CR CR LF',
]

export function* lineFeeds(bytes: Buffer): Generator<number> {
  for (let at = bytes.indexOf(lf); at >= 0; at = bytes.indexOf(lf, at + 1)) yield at
}

/** How many CRs stand right before `at`, up to `most`. */
export function returnsBefore(bytes: Buffer, at: number, most: number): number {
  let count = 0
  while (count < most && bytes[at - count - 1] === cr) count++
  return count
}

const adding = (added: number): ManglingOf<'line-ends'> => ({
  kind: 'line-ends',
  added,
  returns: [],
  label: labels[added],
})

/** Turning CR LF into LF leaves no sign but that there is no pair, so only a search that succeeds shows it. */
export const suspectLostReturn = ({ head, tail }: Probe): ManglingOf<'line-ends'>[] =>
  head.includes(lf) && !head.includes('\r\n') && !tail.includes('\r\n') ? [adding(0)] : []

/** The conversions that fit every LF of the head, the furthest first. */
export function suspectLineEnds(head: Buffer, size: number): ManglingOf<'line-ends'>[] {
  if (hasSignature(head, strippedPngSignature)) return [adding(0)]
  if (!head.includes(lf)) return size === head.length ? [] : [adding(1)]
  let most = labels.length - 1
  for (const at of lineFeeds(head)) if ((most = returnsBefore(head, at, most)) === 0) break
  return Array.from({ length: most }, (_, index) => adding(most - index))
}

/** In binary data one LF in 256 follows a CR, so a few such pairs with no lone LF are no accident. */
export function looksLikeConvertedNoise(head: Buffer): boolean {
  const hasControl = (start: number): boolean =>
    head.subarray(Math.max(0, start), start + 8).some((byte) => byte < 9 || (byte > cr && byte < 0x1b))
  return [...lineFeeds(head)].filter((at) => hasControl(at - 9) && hasControl(at + 1)).length >= 4
}

export const undoLineEnds: Undo<'line-ends'> = (source, sink, control, { added, returns }) => {
  const out = new ByteWriter(sink)
  const own = new Set(returns)
  let held = Buffer.alloc(0)
  let removed = 0
  try {
    for (const chunk of chunksSync(source, undefined, 64 * 1024)) {
      control.progress(chunk.offset, source.size)
      const bytes = Buffer.concat([held, chunk.bytes])
      const start = chunk.offset - held.length
      let kept = 0
      for (const at of lineFeeds(bytes)) {
        if (returnsBefore(bytes, at, added) < added)
          throw new UserError(`the LF at ${formatOffset(start + at)} lacks a CR.`)
        out.write(bytes.subarray(kept, at - added))
        removed += added
        if (own.has(start + at - removed)) out.byte(cr)
        kept = at
      }
      const end = bytes.length - returnsBefore(bytes, bytes.length, added)
      out.write(bytes.subarray(kept, end))
      held = bytes.subarray(end)
    }
    out.write(held)
  } finally {
    out.flush()
  }
}
