import type { Content } from '../../bytes/content'
import { detectForms } from '../../codecs/decode'
import { readerById } from '../../codecs/registry'
import { ByteWriter } from '../../codecs/streams/byte-writer'
import { Scanner } from '../../codecs/streams/scanner'
import type { Mangling, Undo } from './mangling'

/**
 * How the text must open for each form. A mail, a certificate, a web page or a source file that carries encoded
 * bytes is meant to be text, and so is firmware in Intel HEX.
 */
const openings: Record<string, RegExp> = {
  base64: /^(b?["'])?[\w+/\\-]{4}(?![\w-]*:)/,
  'data-url': /^["']?data(:|%3A)/i,
  hex: /^/,
  bytea: /^/,
  hexdump: /^/,
  escaped: /^b?["']/,
  array: /^(\[|\d|\{\s*"(type|0)")/,
}

export function suspectForms(source: Content, text: string): Mangling[] {
  const opening = text.trimStart()
  return detectForms(source)
    .filter(({ reader, label }) => openings[reader.id]?.test(opening) && !/mail|PEM/.test(label))
    .slice(0, 2)
    .map(({ reader, label }) => ({
      kind: 'form',
      form: reader.id,
      label: `saved as ${label === 'hex' ? 'hex text' : label}`,
    }))
}

export const undoForm: Undo<'form'> = async (source, sink, control, { form }) => {
  const out = new ByteWriter(sink)
  try {
    await readerById(form).decode(new Scanner(source, control), out, {})
  } finally {
    // What came before a fault still shows what the file was.
    out.flush()
  }
}
