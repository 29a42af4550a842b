import { formatSize, plural, printable } from '@shared/display'
import { between, rangeEnd, type ByteRange } from '@shared/range'
import type { Action } from '@shared/structure'
import type { Decoder } from '../../structure/decoder'
import { findNext } from '../../structure/search'

// What phones put after a picture.

/** Named blocks, then a directory that counts back to each, then the directory's size and "SEFT". */
export interface SamsungTrailer extends ByteRange {
  blocks: (ByteRange & { name: string; data: ByteRange })[]
  directory: number
}

const [footerSize, entrySize, blockHeaderSize] = [8, 12, 8]
const [blockCountLimit, longestName] = [1024, 256]
/** A gain map or a depth map may come between a picture and its video. */
const videoReach = 16 * 2 ** 20
const boxLimit = 4096

const textAt = ({ reader }: Decoder, offset: number, length = 4): string =>
  reader.bytes(offset, length).toString('latin1')

export function findSamsungTrailer(d: Decoder): SamsungTrailer | undefined {
  const footer = d.limit - footerSize
  if (footer < 0 || textAt(d, footer + 4) !== 'SEFT') return undefined
  const word = (offset: number): number => d.reader.uint(offset, 4, true)
  const directory = footer - word(footer)
  if (directory < 0 || directory + entrySize > footer || textAt(d, directory) !== 'SEFH') return undefined
  const count = word(directory + 8)
  if (count > blockCountLimit || directory + entrySize * (count + 1) > footer) return undefined
  const blocks: SamsungTrailer['blocks'] = []
  for (let index = 1; index <= count; index++) {
    const entry = directory + entrySize * index
    const [offset, length] = [directory - word(entry + 4), word(entry + 8)]
    if (offset < 0 || length < blockHeaderSize || offset + length > directory) return undefined
    const nameLength = word(offset + 4)
    const data = between(offset + blockHeaderSize + nameLength, offset + length)
    if (word(offset) !== word(entry) || nameLength > Math.min(longestName, length - blockHeaderSize))
      return undefined
    blocks.push({ offset, length, name: printable(textAt(d, offset + blockHeaderSize, nameLength)), data })
  }
  blocks.sort((a, b) => a.offset - b.offset)
  return { ...between(blocks[0]?.offset ?? directory, d.limit), blocks, directory }
}

/** The MP4 that starts at `offset`, as far as its boxes go. The last of them may overrun `limit`. */
function videoAt(d: Decoder, offset: number, limit: number): ByteRange | undefined {
  if (textAt(d, offset + 4) !== 'ftyp') return undefined
  let at = offset
  let hasMedia = false
  for (let count = 0; at + 8 <= limit && count < boxLimit; count++) {
    const [stated, type] = [d.reader.uint(at, 4, false), textAt(d, at + 4)]
    const size = stated === 1 && at + 16 <= limit ? d.reader.uint(at + 8, 8, false) : stated || limit - at
    const isMedia = type === 'mdat' || type === 'moov'
    if (size < 8 || !/^[a-z\d ]{4}$/i.test(type) || (at + size > limit && !isMedia)) break
    hasMedia ||= isMedia
    at += size
  }
  return hasMedia ? between(offset, at) : undefined
}

function findVideo(d: Decoder, limit: number): ByteRange | undefined {
  const end = Math.min(limit, d.offset + videoReach)
  for (let at = d.offset + 4, tries = 0; tries < 16; at++, tries++) {
    if ((at = findNext(d.reader, 'ftyp', at, d.control, end)) < 0) return undefined
    const video = videoAt(d, at - 4, limit)
    if (video) return video
  }
}

/** Takes the video that starts at the cursor. */
function video(d: Decoder, stated: ByteRange, limit: number): void {
  const range = between(stated.offset, Math.min(rangeEnd(stated), limit))
  const stream = { owner: 'parsing', name: 'copy', args: [range.offset, range.length] }
  const actions: Action[] = [{ kind: 'open', label: 'Open video', stream, tabName: 'video.mp4' }]
  d.bytes('Video', range.length, () => ({ meaning: 'MP4', actions }))
  if (d.checking) d.report.actions = actions
  d.info(
    'video',
    range,
    `This is a motion photo: an MP4 video of ${formatSize(range.length)} follows the picture.`,
  )
  if (stated.length > range.length)
    d.warning('cut video', range, `The video is cut short by ${formatSize(stated.length - range.length)}.`)
}

function samsungTrailer(d: Decoder, trailer: SamsungTrailer): void {
  const { blocks, directory } = trailer
  const names = blocks.slice(0, 8).map(({ name }) => `"${name}"`)
  const list = names.join(', ') + (blocks.length > names.length ? ', …' : '')
  const count = plural(blocks.length, 'block')
  d.order = 'little'
  d.describe(() => ({ value: count }))
  d.info('Samsung', trailer, `A Samsung trailer of ${count} follows the picture${list && `: ${list}`}.`)
  for (const { offset, name, data } of blocks) {
    if (offset < d.offset) continue
    d.skip(offset - d.offset)
    d.group(name || 'Block', (d) => {
      d.describe(() => ({ value: formatSize(data.length) }))
      d.u16('reserved')
      d.u16('type', { hex: true })
      d.text('name', d.u32('nameLength'))
      const found = videoAt(d, data.offset, rangeEnd(data))
      if (found) video(d, found, rangeEnd(data))
      d.bytes('data', rangeEnd(data) - d.offset)
    })
  }
  d.skip(directory - d.offset)
  d.bytes('Directory')
}

/** All that follows the picture. Only bytes that nothing explains are a problem. */
export function afterPicture(d: Decoder, hasMorePictures: boolean, found?: SamsungTrailer): void {
  d.markEnd()
  if (d.measuring || d.left === 0) return
  const trailer = found && found.offset >= d.offset ? found : undefined
  const limit = trailer?.offset ?? d.limit
  const upTo = (end: number): void => {
    if (end === d.offset) return
    d.bytes('Trailing data', end - d.offset)
    if (hasMorePictures)
      d.info('more pictures', d.last, 'More pictures follow this one, as its MPF segment announces.')
    else d.info('between', d.last, `${formatSize(d.last.length)} of other data follows the picture.`)
  }
  const appended = findVideo(d, limit)
  if (appended) {
    upTo(appended.offset)
    video(d, appended, limit)
  }
  if (trailer) {
    upTo(limit)
    d.group('Samsung trailer', (d) => samsungTrailer(d, trailer))
  } else if (hasMorePictures && !appended) upTo(limit)
  else d.finish(appended ? 'its video' : 'the EOI marker')
}
