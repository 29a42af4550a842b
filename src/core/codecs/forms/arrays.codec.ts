import type { Codec } from '../codec'
import { arrayReader } from '../readers/array'
import { cellForm, hexPair, writeCells } from '../streams/cells'

interface Language {
  id: string
  label: string
  extension: string
  indent: string
  /** What stands before and after the bytes. */
  frame(name: string, count: number): [string, string]
}

const languages: Language[] = [
  {
    id: 'c',
    label: 'C',
    extension: 'h',
    indent: '  ',
    frame: (name, count) => [`const unsigned char ${name}[${count}] = {`, '};'],
  },
  {
    id: 'rust',
    label: 'Rust',
    extension: 'rs',
    indent: '    ',
    frame: (name, count) => [`pub static ${name.toUpperCase()}: [u8; ${count}] = [`, '];'],
  },
  { id: 'go', label: 'Go', extension: 'go', indent: '\t', frame: (name) => [`var ${name} = []byte{`, '}'] },
  {
    id: 'python',
    label: 'Python',
    extension: 'py',
    indent: '    ',
    frame: (name) => [`${name} = bytes([`, '])'],
  },
  {
    id: 'javascript',
    label: 'JavaScript',
    extension: 'js',
    indent: '  ',
    frame: (name) => [`const ${name} = new Uint8Array([`, ']);'],
  },
]

/** Words that one of the languages reserves, or that a frame itself uses. Rust's are never in capitals. */
const reserved = new Set(
  `False None True Uint8Array and arguments as asm assert async auto await bool break byte bytes case catch chan char
  class const constexpr continue debugger def default defer del delete do double elif else enum eval except export
  extends extern fallthrough false finally float for from func function global go goto if implements import in init
  inline instanceof int interface is lambda let long main map new nonlocal not null nullptr or package pass private
  protected public raise range register restrict return select short signed sizeof static struct super switch this
  throw true try type typedef typeof undefined union unsigned var void volatile while with yield _`.split(
    /\s+/,
  ),
)

/** Makes any text, such as a file's name, into a name that all the languages take. */
function identifier(text: string): string {
  const name = text.replace(/\W+/g, '_') || 'data'
  return /^\d/.test(name) || reserved.has(name) ? `data_${name}` : name
}

const sourceArrays = languages.map(({ id, label, extension, indent, frame }, index): Codec => ({
  id,
  label: `${label} array`,
  group: 'Source code',
  order: 210 + 10 * index,
  extension,
  options: { name: 'data', columns: 12, uppercase: false },
  reader: arrayReader,
  ...cellForm(({ name, columns, uppercase }, count) => {
    const [before, after] = frame(identifier(name), count)
    const onLines = columns > 0 && count > 0
    return {
      cell: (byte) => `0x${hexPair(byte, uppercase)}`,
      open: onLines ? `${before}\n${indent}` : before,
      between: ', ',
      lineBreak: `,\n${indent}`,
      close: onLines ? `,\n${after}\n` : `${after}\n`,
      columns,
    }
  }),
}))

const json: Codec = {
  id: 'json',
  label: 'JSON array',
  group: 'Source code',
  order: 290,
  extension: 'json',
  options: { columns: 16 },
  reader: arrayReader,
  encode(source, sink, control, { columns, blockSize }) {
    const [open, close] = columns > 0 && source.size > 0 ? ['[\n  ', '\n]\n'] : ['[', ']']
    writeCells(source, sink, control, blockSize, {
      cell: String,
      open,
      between: ', ',
      lineBreak: ',\n  ',
      close,
      columns,
    })
  },
}

export default [...sourceArrays, json]
