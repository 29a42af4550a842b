import { UserError } from '@shared/errors'
import { readerById } from '../../codecs/registry'
import { ByteWriter } from '../../bytes/sink'
import { Scanner } from '../../codecs/streams/scanner'
import { utf8Chunks } from '../../codecs/streams/text-input'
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
  percent: /^/,
  'quoted-printable': /^(?![\w-]+:)/,
  uuencode: /^begin/,
  array: /^(\[|-?\d|\{\s*"(type|0)")/,
}

/** The two forms that the start of a text fits best. */
export function suspectForms(text: string): Mangling[] {
  // A last word that the sample cuts in two would look like a fault.
  const sample = text.trim().replace(/(?<=[^]{1024})[\s,]\S{0,16}$/, '')
  return Object.entries(openings)
    .flatMap(([form, opening]) => {
      const reader = readerById(form)
      const found = opening.test(sample) ? reader.recognise(sample) : null
      return found ? [{ form, fit: found.fit, name: found.label ?? reader.label }] : []
    })
    .filter(({ name }) => !/mail|PEM/.test(name))
    .sort((a, b) => b.fit - a.fit)
    .slice(0, 2)
    .map(({ form, name }) => ({
      kind: 'form',
      form,
      label: `saved as ${name === 'hex' ? 'hex text' : name}`,
    }))
}

export const undoForm: Undo<'form'> = async (source, sink, control, { form }) => {
  const out = new ByteWriter(sink)
  const text = new Scanner(source, control)
  try {
    await readerById(form).decode(text, out, {})
    // The notes of these two are about text that can be read in two ways.
    return form === 'percent' || form === 'quoted-printable' ? [...text.notes][0] : undefined
  } finally {
    // What came before a fault still shows what the file was.
    out.flush()
  }
}

/** Whether this is base64 with no "+", and with spaces where no layout would put them. */
export function suspectLostPluses(text: string): Mangling[] {
  const body = text.replace(/^\s*["']?data:[^,\s]*,/i, '').replace(/=\s*["']?\s*$|["']?[\r\n]*$/, '')
  if (!/^["']?[a-z\d/][a-z\d/ \r\n=]*$/i.test(body) || !body.includes(' ')) return []
  const lines = body.split(/[\r\n]+/)
  const words = body.split(/\s+/).slice(0, -1)
  const isLayout =
    (lines.length > 2 && lines.slice(1, -1).every((line) => /^ | $/.test(line))) ||
    (words.length > 1 && words.every(({ length }) => length === words[0].length)) ||
    (words.length === 1 && [64, 76].includes(words[0].length))
  // Prose has a space in every few characters, and base64 a "+" in 64.
  const isProse = words.length > body.length / 8
  return isLayout || isProse
    ? []
    : [{ kind: 'pluses', label: 'sent in a web form, which turned each "+" into a space' }]
}

export const undoLostPluses: Undo<'pluses'> = (source, sink, control) => {
  let isPadded = false
  for (const bytes of utf8Chunks(source, control, 64 * 1024)) {
    const text = bytes.toString('latin1')
    if (text.includes('+')) throw new UserError('it has both spaces and "+".')
    // Spaces behind the padding are only spaces.
    const end: number = isPadded ? 0 : text.search(/=(?![\w-])|$/)
    isPadded = end < text.length
    sink.write(Buffer.from(text.slice(0, end).replaceAll(' ', '+') + text.slice(end), 'latin1'))
  }
}
