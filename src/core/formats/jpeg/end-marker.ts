import { formatCount, plural } from '@shared/display'
import { between } from '@shared/range'
import type { Grounds } from '@shared/structure'
import type { Decoder } from '../../structure/decoder'
import { patchFix } from '../../structure/findings'
import { zerosStart } from '../../structure/search'
import { canBlank } from './coded/blank'
import { blockLimit, rowOf, type CodedData, type OpenScan } from './coded/coded-data'
import { markers } from './markers'
import type { Picture } from './segments'

export const endMarker = Buffer.of(0xff, markers.eoi)

const truncated = 'The file is truncated: it ends without the EOI marker.'
/** Two zeros may be the marker's own. More have taken the place of data. */
const lostToZeros = 3

function lossText({ frame, scans }: Picture, { scan, stop }: OpenScan): string {
  const rows = `rows ${formatCount(rowOf(scan, stop) + 1)} to ${formatCount(frame!.height)}`
  if (scan.kind === 'sequential' && scans === 1) return `The picture's ${rows} are lost, and are left blank.`
  return `Scan ${scans} is lost for ${rows}, as is any later scan, so the picture has less detail.`
}

/** Reports a picture whose bytes stop at the cursor with no EOI. Only a decode of every block proves that it ends. */
export function reportMissingEnd(d: Decoder, picture: Picture, coded: CodedData): void {
  const here = between(d.offset, d.offset)
  const { open, isFollowed } = coded
  const opening = d.left > 0 ? 'The picture lacks its EOI marker before the Samsung trailer.' : truncated
  const report = (message: string, grounds: Grounds, place = here): void =>
    d.error('end', place, message, patchFix('Add the end marker', [{ ...place, bytes: endMarker }], grounds))
  const guess = (note: string, message = opening): void => report(message, { kind: 'guess', note })
  if (picture.scans === 0) return d.error('end', here, truncated)
  if (!isFollowed || d.hasError)
    return guess('The image data could not be decoded to its end, so some of the picture may be missing.')

  const blocksEnd = open?.stop.offset ?? d.offset
  const isWhole = !open || open.stop.block === open.scan.blocks
  const zeros = between(zerosStart(d, open?.range.offset ?? d.offset, d.offset), d.offset)
  // The 00 that follows an FF is part of it.
  const isStuffed = d.reader.byte(zeros.offset - 1) === 0xff
  const endsAmongZeros = !isWhole || blocksEnd > zeros.offset + Number(isStuffed)
  if (zeros.length - Number(isStuffed) >= lostToZeros && endsAmongZeros) {
    const message = `The image data ends in ${plural(zeros.length, 'zero byte')} and no EOI marker, so the rest of the picture is probably lost.`
    const note = 'Zeros decode as blocks too, so they do not show that the picture is whole.'
    const fix = patchFix('Add the end marker', [{ ...here, bytes: endMarker }], { kind: 'guess', note })
    return d.error('end', zeros, message, fix)
  }
  if (coded.missing) return guess(`Component ${coded.missing.id} has no scan, so the picture stays unsound.`)
  if (open && !isWhole) {
    const { scan, stop } = open
    const message = `${opening} Scan ${picture.scans} has only ${formatCount(stop.block)} of its ${plural(scan.blocks, 'block')}.`
    // Before a trailer, the bytes that are missing need not be the last ones.
    if (d.left > 0 || scan.blocks > blockLimit || !canBlank(scan))
      return guess('A marker does not bring back the missing blocks.', message)
    return d.error('end', here, message, {
      label: 'Fill in the missing blocks',
      kind: 'salvage',
      note: lossText(picture, open),
      change: { owner: 'jpeg', name: 'fill' },
    })
  }

  // All that may follow the blocks is zeros, or a marker of which one byte is left.
  const rest = between(blocksEnd, d.offset)
  const place = { offset: blocksEnd, length: Math.min(rest.length, endMarker.length) }
  const isRemnant =
    rest.length <= 2 && /^(ff|d9|..d9)$/.test(d.reader.bytes(blocksEnd, place.length).toString('hex'))
  if (open && rest.length > 0 && !isRemnant && zeros.offset > blocksEnd + 1) {
    coded.reportDamage(d, open.scan, { ...open.stop, outcome: 'leftover' })
    return guess('The image data does not end where its blocks do.')
  }
  if (coded.isComplete)
    report(opening, { kind: 'proved', note: 'Every block of the picture decodes.' }, place)
  else {
    const note = `Any scan after scan ${picture.scans} is lost, so the picture has less detail.`
    report(opening, { kind: 'salvage', note }, place)
  }
}
