import { formatCount, formatSize, hexBytes, plural, printable } from '@shared/display'
import type { Fix, Grounds } from '@shared/structure'
import { patchFix, type Findings } from '../../../structure/findings'
import { encodeChunk, headRange } from '../chunk'
import type { Stray } from '../layout'
import { limits } from '../limits'
import { change, removal } from '../operation-names'
import type { PngFile } from '../png-file'
import { completion } from '../repair/changes'
import { slipFrom } from '../repair/data-recovery'
import { pngSignature } from '../signature'

export function checkSignature(
  { signature, layout, source }: PngFile,
  areChunksMendable: boolean,
  found: Findings,
): void {
  if (!signature.damage) return
  const spread = signature.spreads ? ' Other bytes of the file may have been changed in the same way.' : ''
  const grounds: Grounds =
    signature.spreads && (!areChunksMendable || layout.hasGaps || layout.isCutShort)
      ? {
          kind: 'guess',
          note: 'The same cause seems to have damaged the rest, which a right signature would hide.',
        }
      : { kind: 'proved', note: 'Every PNG starts with the same eight bytes.' }
  found.error(
    'signature',
    { offset: 0, length: Math.min(signature.length || 1, source.size) },
    `The signature ${signature.damage}. It should be ${hexBytes(pngSignature)}.${spread}`,
    layout.countOf('IHDR') + layout.countOf('IDAT') > 0
      ? { label: 'Restore the signature', ...grounds, change: change('signature') }
      : undefined,
  )
}

async function describeTrailer({ source }: PngFile, trailer: Stray): Promise<string> {
  // Imported late, since identification depends on every format.
  const { identifySource } = await import('../../../identify/sniffing/identify')
  const { name, mime } = await identifySource(source.slice(trailer))
  return mime === 'application/octet-stream' ? '' : ` (${name})`
}

/** A few bytes are not worth loading the detectors for, and would only draw a wrong guess. */
const shortestNamed = 8

export async function checkStrays(png: PngFile, found: Findings): Promise<void> {
  for (const stray of png.layout.strays.values()) {
    const size = formatSize(stray.length)
    if (stray.kind === 'unreadable') {
      const rest =
        stray.offset + stray.length < png.source.size
          ? 'Reading goes on at the next plausible chunk'
          : 'None was found after it'
      found.error(
        'unreadable',
        stray,
        `A chunk should start here, but the next ${size} cannot be read as one. ${rest}.`,
        removal('Delete these bytes', stray.offset),
      )
    } else if (stray.kind === 'trailer') {
      const what = stray.length < shortestNamed ? '' : await describeTrailer(png, stray)
      found.warning(
        'trailer',
        stray,
        `The file should end with IEND, but it goes on for ${size}${what}. Viewers ignore this data.`,
        removal('Delete this data', stray.offset),
      )
    } else if (stray.kind === 'unparsed') {
      found.warning(
        'unparsed',
        stray,
        `The last ${size} were not read: the limit is ${formatCount(limits.chunks)} chunks.`,
      )
    }
  }
}

/** A byte lost from IEND or added to it draws several problems. This one comes first, and its fix settles them. */
export function checkSlippedEnd({ layout, reader }: PngFile, found: Findings): void {
  const right = encodeChunk('IEND')
  for (const length of [right.length - 1, right.length + 1]) {
    const offset = reader.size - length
    if (offset < 0 || layout.offsetAt(layout.indexAt(offset)) !== offset) continue
    const patch = slipFrom(right, reader.bytes(offset, length), offset)
    // At the very end, it is a cut or trailing data.
    if (!patch || patch.offset + patch.length === reader.size) continue
    const fix = patchFix('Restore IEND', [patch], {
      kind: 'proved',
      note: 'IEND is always the same twelve bytes.',
    })
    const message = `A byte was ${patch.length > 0 ? 'added to' : 'lost from'} IEND.`
    found.error('slipped end', { offset, length }, message, { ...fix, dropsBytes: false })
  }
}

function endingFix({ layout }: PngFile, areImagesWhole: boolean): Fix {
  const last = layout.chunkAt(layout.count - 1)
  const fix = { label: last?.truncated ? 'Complete the file' : 'Add IEND', change: change('end') }
  if (last?.type === 'IEND')
    return { ...fix, kind: 'proved', note: 'The start of IEND is there, and its rest is always the same.' }
  if (!areImagesWhole)
    return {
      ...fix,
      kind: 'guess',
      note: 'The image data is not whole, so the file would only look complete.',
    }
  const lost = layout.countOf('acTL') > 0 ? 'frames or metadata' : 'metadata'
  return {
    ...fix,
    kind: 'salvage',
    note: `The image data that is there is whole. Any ${lost} that followed it is lost.`,
  }
}

export function checkEnd(png: PngFile, areImagesWhole: boolean, found: Findings): void {
  const { layout, source } = png
  const last = layout.chunkAt(layout.count - 1)
  if (!layout.isCutShort && !last?.truncated) return
  const fix = completion(png) ? endingFix(png, areImagesWhole) : undefined
  if (last?.truncated) {
    const missing = plural(last.declaredLength + 12 - last.length, 'byte')
    const message = `The file is truncated: it ends inside ${printable(last.type)}, which should go on for ${missing}${last.type === 'IEND' ? '' : ', and IEND is missing'}.`
    found.error(
      'end',
      headRange(last),
      message,
      fix ?? (last.type === 'IDAT' ? undefined : removal('Delete the cut chunk', last.offset)),
    )
    return
  }
  const stray = layout.strays.get(layout.count - 1)
  const where =
    stray?.kind === 'fragment'
      ? stray
      : { offset: Math.max(0, source.size - 1), length: Math.min(1, source.size) }
  found.error(
    'end',
    where,
    'The file should end with an IEND chunk, but that is missing. It may be truncated.',
    fix,
  )
}
