import { readerById } from '../../codecs/registry'
import { ByteWriter } from '../../bytes/sink'
import { Scanner } from '../../codecs/streams/scanner'
import type { Probe } from '../../structure/format'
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
export function suspectForms(text: string, { head, tail }: Probe): Mangling[] {
  // A last word that the sample cuts in two would look like a fault.
  const sample = text.trim().replace(/(?<=[^]{1024})[\s,]\S{0,16}$/, '')
  // Base64 in a URL may have its first escape far from its start.
  const isInUrl =
    /^[a-z\d]+$/i.test(sample) && [head, tail].some((bytes) => /%(2B|2F|3D)/i.test(bytes.toString('latin1')))
  if (isInUrl) return [{ kind: 'form', form: 'percent', label: 'saved as percent-encoding' }]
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
    const notes = [...text.notes]
    // The notes of these two are about text that can be read in two ways.
    if (form === 'percent' || form === 'quoted-printable') return { doubt: notes[0] }
    return { detail: notes.find((note) => note.includes('read as "+"')) }
  } finally {
    // What came before a fault still shows what the file was.
    out.flush()
  }
}
