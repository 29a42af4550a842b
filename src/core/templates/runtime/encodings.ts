import { UserError } from '@shared/errors'
import type * as Iconv from '../../text/iconv'
import { unworkable } from './values'

const bare = (name: string): string => name.toLowerCase().replace(/[-_ ]/g, '')

/** As in Kaitai's own JavaScript, a byte beyond ASCII reads as Latin-1. */
const builtIn = new Map<string, BufferEncoding>([
  ['ascii', 'latin1'],
  ['usascii', 'latin1'],
  ['iso88591', 'latin1'],
  ['latin1', 'latin1'],
  ['utf8', 'utf8'],
  ['utf16le', 'utf16le'],
])

let others: typeof Iconv | undefined

/** The tables of other encodings are large, so they load only for a template that names one. */
export async function loadEncodings(names: Iterable<string>): Promise<void> {
  if ([...names].some((name) => !builtIn.has(bare(name)))) others ??= await import('../../text/iconv')
}

export class Encoding {
  /** The size of the zero that ends a string. */
  readonly unit: number
  private readonly native: BufferEncoding | undefined

  constructor(readonly name: string) {
    this.native = builtIn.get(bare(name))
    this.unit = /^(utf16|ucs2)/.test(bare(name)) ? 2 : /^(utf32|ucs4)/.test(bare(name)) ? 4 : 1
  }

  readonly decode = (bytes: Buffer): string =>
    this.native
      ? bytes.toString(this.native)
      : this.tables.iconv.decode(bytes, this.name, { stripBOM: false })

  /** Refuses a character that the encoding lacks. */
  encode(text: string): Buffer {
    const { native, name } = this
    if (!native) return this.tables.encodeText(text, name)
    const lacks = (character: string): boolean =>
      /ascii/i.test(name) ? character > '\x7f' : this.decode(Buffer.from(character, native)) !== character
    const missing = [...text].find(lacks)
    if (missing) throw new UserError(`${name} has no character "${missing}".`)
    return Buffer.from(text, native)
  }

  private get tables(): typeof Iconv {
    // iconv-lite would pass over other characters in a name, and also takes these two for encodings of text.
    const isKnown = /^(?!hex$|base64$)[\w\-.: ]+$/i.test(this.name) && others?.iconv.encodingExists(this.name)
    return isKnown ? others! : unworkable(`"${this.name}" is not a known text encoding`)
  }
}
