import { plural } from '@shared/display'
import type { Action, Report } from '@shared/structure'
import { stage, type Control } from '../../../jobs/job'
import { Findings } from '../../../structure/findings'
import { isMetadata } from '../chunk-types'
import { chunkChecker } from '../chunks/definitions'
import { describeHeader, type Header } from '../header'
import { animationFrames, playCount } from '../images'
import { change, openAction } from '../operation-names'
import type { PngFile } from '../png-file'
import { CrcFaults } from '../repair/crc-faults'
import { checkAnimation } from './animation'
import { checkEnd, checkSignature, checkSlippedEnd, checkStrays } from './framing'
import { checkImages, imagesOf } from './image-data'
import { OrderCheck } from './order'

interface CrcVerdict {
  /** As it was before any alteration. */
  header: Header | null
  /** Whether a chunk's type was damaged. */
  retyped: boolean
  areAllMendable: boolean
}

async function checkCrcs(png: PngFile, found: Findings, control: Control): Promise<CrcVerdict> {
  const verdict = { header: png.header, retyped: false, areAllMendable: true }
  for (const { chunk, kind, range, message, remedy, header } of await CrcFaults.find(png, control)) {
    verdict.header = header ?? verdict.header
    verdict.retyped ||= kind === 'type'
    verdict.areAllMendable &&= remedy?.kind === 'proved'
    const fix = remedy && {
      label: remedy.label,
      kind: remedy.kind,
      note: remedy.note,
      change: change('crcs', chunk.offset),
      ...(remedy.kind !== 'guess' && { changeAll: change('crcs') }),
    }
    // Tallied apart, so that a salvage is never among the unlisted rest of proved fixes.
    found.error(`${kind} ${remedy?.kind}`, range, message, fix)
  }
  return verdict
}

/** Says whether there is metadata to strip. */
function checkChunks(png: PngFile, found: Findings, control: Control): boolean {
  const order = new OrderCheck(png, found)
  const checkData = chunkChecker(png, found, control)
  let hasMetadata = false
  for (const chunk of png.layout.chunks()) {
    if (chunk.index % 256 === 0) control.progress(chunk.index, png.layout.count)
    order.chunk(chunk)
    checkData(chunk)
    hasMetadata ||= isMetadata(chunk.type)
  }
  order.wholeFile()
  return hasMetadata
}

function actionsOf(png: PngFile, hasMetadata: boolean, salvageable: boolean): Action[] {
  const actions: Action[] = []
  if (salvageable || png.isApple)
    actions.push(openAction('Open Picture as a New PNG', 'picture.png', 'picture'))
  if (png.layout.countOf('IDAT') > 0)
    actions.push({ kind: 'change', label: 'Add Text Chunk', change: change('addText') })
  if (hasMetadata) actions.push({ kind: 'change', label: 'Strip Metadata', change: change('strip') })
  return actions
}

export async function checkPng(png: PngFile, control: Control): Promise<Report> {
  const found = new Findings(png.source.size)
  checkSlippedEnd(png, found)
  // The images go first, since they settle most CRCs on the way, unless the header has to be recovered for them.
  const headerChunk = png.layout.first('IHDR')
  const early =
    headerChunk && !png.crcHolds(headerChunk) ? await checkCrcs(png, found, stage(control, 0, 10)) : null
  const header = early?.header ?? png.header
  const frames = animationFrames(png)
  const images = imagesOf(png, header, frames)
  const sound = await checkImages(png, images, found, stage(control, 0, 10, 8))
  const { retyped, areAllMendable } = early ?? (await checkCrcs(png, found, stage(control, 8, 10)))
  checkSignature(png, areAllMendable, found)
  const hasMetadata = checkChunks(png, found, stage(control, 9, 10))
  // A frame chunk whose type is damaged would draw fixes that number the others around it.
  if (!retyped) checkAnimation(png, { frames, header, sound }, found)
  await checkStrays(png, found)
  checkEnd(png, sound, found)

  const stored = png.header
  const animated = png.layout.countOf('acTL') > 0
  return {
    headline: stored ? describeHeader(stored) + (animated ? `, ${plural(frames.length, 'frame')}` : '') : '',
    summary: {
      width: stored?.width ?? null,
      height: stored?.height ?? null,
      bitDepth: stored?.bitDepth ?? null,
      colorType: stored?.colorType ?? null,
      frames: animated ? frames.length : 1,
      ...(animated && { plays: playCount(png) }),
      interlaced: stored?.interlace === 1,
      chunks: png.layout.count - png.layout.strays.size,
    },
    problems: found.toArray(),
    actions: actionsOf(png, hasMetadata, !sound && images.length > 0 && png.layout.countOf('IDAT') > 0),
  }
}
