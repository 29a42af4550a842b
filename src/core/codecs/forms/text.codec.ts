import { plural } from '@shared/display'
import { encodingLabel } from '@shared/encodings'
import { readBytesSync } from '../../bytes/byte-source'
import type { Content } from '../../bytes/content'
import type { Codec, Reader } from '../codec'
import { blocks } from '../streams/blocks'

const sampleSize = 64 * 1024

async function detectEncoding(source: Content): Promise<string> {
  const { detectTextEncoding } = await import('../../identify/sniffing/text-encoding')
  const encoding = (await detectTextEncoding(readBytesSync(source, 0, sampleSize)))?.encoding
  // What starts as ASCII may go on as UTF-8.
  return encoding && encoding !== 'ascii' ? encoding : 'utf-8'
}

/** The way back: the text's own characters, in the encoding asked for. */
const reader: Reader = {
  id: 'text',
  label: 'plain text',
  recognise: () => null,
  async decode(text, out, { encoding = 'utf-8' }) {
    const { encodeText } = await import('../../text/iconv')
    const decoder = new TextDecoder()
    for (; text.fill(); text.at = text.bytes.length)
      out.write(encodeText(decoder.decode(text.bytes.subarray(text.at), { stream: true }), encoding))
    out.write(encodeText(decoder.decode(), encoding))
  },
}

export default {
  id: 'text',
  label: 'Text as UTF-8',
  group: 'Values',
  order: 400,
  extension: 'txt',
  options: { encoding: '' },
  reader,
  async encode(source, sink, control, options) {
    const { iconv, requireEncoding } = await import('../../text/iconv')
    const encoding = options.encoding || (await detectEncoding(source))
    if (!options.encoding) options.note(`The bytes were read as ${encodingLabel(encoding)}.`)
    requireEncoding(encoding)
    const decoder = (await import('../streams/block-decoder')).blockDecoder(encoding)
    // Unlike Buffer.from, it keeps a surrogate pair whole when a block ends between its halves.
    const encoder = iconv.getEncoder('utf-8')
    let replaced = 0
    const write = (text: string): void => {
      for (let at = text.indexOf('\ufffd'); at >= 0; at = text.indexOf('\ufffd', at + 1)) replaced++
      sink.write(encoder.write(text))
    }
    for (const { bytes } of blocks(source, control, options.blockSize, 4)) write(decoder.write(bytes))
    write(decoder.end())
    sink.write(encoder.end() ?? Buffer.alloc(0))
    if (replaced > 0)
      options.note(
        `${plural(replaced, 'character')} could not be read as ${encodingLabel(encoding)}, and became U+FFFD.`,
      )
  },
} satisfies Codec
