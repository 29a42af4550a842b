import { textPageSize, type TextPage } from '@shared/bridge/range-views'
import { printable } from '@shared/display'
import { findEncoding } from '@shared/encodings'
import { readBytesSync, type ByteSource } from '../bytes/byte-source'
import { blockDecoder } from '../codecs/streams/block-decoder'
import { detectTextEncoding } from '../identify/sniffing/text-encoding'
import { detectTextFormat } from '../identify/sniffing/text-formats'
import { implementJob, type Control } from '../jobs/job'
import { iconv, requireEncoding } from '../text/iconv'
import { textPageJob, type Checkpoint, type TextPageParams } from './jobs'
import { jsonStart, layOutJson, type JsonState } from './json-layout'

const detectionSample = 64 * 1024
const pagesPerCheckpoint = 16

/**
 * The text of each page from `first` on. A character at the boundary belongs to the later page, so the pages
 * join to the whole text. The page before the first is decoded too, which brings the decoder into step.
 */
function* decodePages(source: ByteSource, encoding: string, first: number): Generator<string, void> {
  const decoder = blockDecoder(encoding, { stripBOM: first <= 1 })
  let heldBack = ''
  for (let page = Math.max(0, first - 1); page * textPageSize < source.size; page++) {
    let text = heldBack + decoder.write(readBytesSync(source, page * textPageSize, textPageSize))
    const isLast = (page + 1) * textPageSize >= source.size
    if (isLast) text += decoder.end()
    // Neither a surrogate pair nor a CRLF is parted.
    heldBack = !isLast && /[\r\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : ''
    if (page >= first) yield text.slice(0, text.length - heldBack.length)
  }
}

/** A bare "UTF-16" leaves the byte order to the bytes, and detection reads that. */
const isUsable = (name: string | null): name is string =>
  name !== null && !/^utf-?(16|32)$/i.test(name) && iconv.encodingExists(name)

async function pickEncoding(params: TextPageParams): Promise<Pick<TextPage, 'encoding' | 'basis'>> {
  const { source, chosen, declared, identified } = params
  if (chosen !== null) {
    requireEncoding(chosen)
    return { encoding: chosen, basis: 'chosen' }
  }
  if (isUsable(declared)) return { encoding: findEncoding(declared)?.id ?? declared, basis: 'declared' }
  const found = isUsable(identified)
    ? identified
    : (await detectTextEncoding(readBytesSync(source, 0, detectionSample)))?.encoding
  if (!found) return { encoding: 'utf-8', basis: 'fallback' }
  // Detection saw only the start, and UTF-8 reads ASCII alike.
  return { encoding: found === 'ascii' ? 'utf-8' : found, basis: 'detected' }
}

/** Leaves line breaks and tabs, and escapes every other control. EBCDIC breaks its lines with U+0085. */
function harmless(text: string, encoding: string): string {
  const lineBreak = iconv.decode(Buffer.of(0x15), encoding) === '\x85' ? /\r\n|\x85/g : /\r\n/g
  return text.replace(lineBreak, '\n').replace(/[^\n\t]+/g, printable)
}

function layOutPage(
  { source, page: wanted, resume = { ...jsonStart, page: 0 } }: TextPageParams,
  encoding: string,
  control: Control,
): { text: string; checkpoints: Checkpoint[] } {
  const checkpoints: Checkpoint[] = []
  let state: JsonState = resume
  let { page } = resume
  for (const text of decodePages(source, encoding, page)) {
    control.progress(page - resume.page, wanted - resume.page)
    const laidOut = layOutJson(text, state)
    if (page === wanted) return { text: laidOut.text, checkpoints }
    state = laidOut.state
    if (++page % pagesPerCheckpoint === 0) checkpoints.push({ ...state, page })
  }
  return { text: '', checkpoints }
}

export default implementJob(textPageJob, async (params, control) => {
  const { encoding, basis } = await pickEncoding(params)
  const pageText = (page: number): string => decodePages(params.source, encoding, page).next().value ?? ''
  const isJson = detectTextFormat(pageText(0), false)?.mime.endsWith('json') ?? false
  const { text, checkpoints } =
    isJson && params.laysOutJson
      ? layOutPage(params, encoding, control)
      : { text: pageText(params.page), checkpoints: [] }
  return { text: harmless(text, encoding), encoding, basis, isJson, checkpoints }
})
