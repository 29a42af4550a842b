import iconv from 'iconv-lite'
import { encodingLabel } from '@shared/encodings'
import { UserError } from '@shared/errors'
import { ebcdicTables } from './ebcdic'
import { iso2022Codecs } from './iso-2022'

// iconv-lite has no EBCDIC. It loads its table of encodings on first use, and takes more single-byte ones there.
iconv.encodingExists('utf-8')
for (const [number, table] of Object.entries(ebcdicTables)) {
  const codec = { type: '_sbcs', chars: Buffer.from(table, 'hex').toString('latin1') }
  Object.assign(iconv.encodings ?? {}, { [`cp${number}`]: codec, [`ibm${number}`]: codec })
}
Object.assign(iconv.encodings ?? {}, iso2022Codecs(iconv.decode))

/** iconv-lite, with EBCDIC and ISO-2022 added. It is large: keep it out of start-up by importing it late. */
export { iconv }

export function requireEncoding(encoding: string): void {
  if (!iconv.encodingExists(encoding)) throw new UserError(`"${encoding}" is not a known text encoding.`)
}

/** Encodes without a byte-order mark, and refuses a character that the encoding lacks. */
export function encodeText(text: string, encoding: string): Buffer {
  requireEncoding(encoding)
  const encode = (part: string): Buffer => iconv.encode(part, encoding, { addBOM: false })
  const survives = (part: string): boolean =>
    iconv.decode(encode(part), encoding, { stripBOM: false }) === part
  const missing = survives(text) ? undefined : [...text].find((character) => !survives(character))
  if (missing !== undefined) throw new UserError(`${encodingLabel(encoding)} has no character "${missing}".`)
  return encode(text)
}
