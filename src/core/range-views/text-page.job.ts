import type { TextPage } from '@shared/bridge/range-views'
import { printable } from '@shared/display'
import { findEncoding } from '@shared/encodings'
import { readBytesSync } from '../bytes/byte-source'
import { detectTextEncoding } from '../identify/sniffing/text-encoding'
import { detectTextFormat } from '../identify/sniffing/text-formats'
import { implementJob, type Control } from '../jobs/job'
import { iconv, requireEncoding } from '../text/iconv'
import { decodePages } from './decode-pages'
import { jsonStart, layOutJson, type JsonState } from './json-layout'
import { textPageJob, type Checkpoint, type TextPageParams } from './text-page'

const detectionSample = 64 * 1024
const pagesPerCheckpoint = 16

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
