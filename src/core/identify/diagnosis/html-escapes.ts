import { formatOffset } from '@shared/display'
import { UserError } from '@shared/errors'
import { chunksSync } from '../../bytes/byte-source'
import type { Mangling, Undo } from './mangling'
import { byteOfCharacter } from './transcoding'

/** HTML's names for the bytes from 80 up, in Windows-1252. */
const highNames = `euro - sbquo fnof bdquo hellip dagger Dagger circ permil Scaron lsaquo OElig - Zcaron -
- lsquo rsquo ldquo rdquo bull ndash mdash tilde trade scaron rsaquo oelig - zcaron Yuml
nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr
deg plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest
Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml
ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig
agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml
eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml`

const lowNames = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", plus: '+', sol: '/', equals: '=' }
const moreNames = { colon: ':', semi: ';', comma: ',', NewLine: '\n' }

const byName = new Map([
  ...highNames.split(/\s/).map((name, index): [string, number] => [name, 0x80 + index]),
  ...Object.entries({ ...lowNames, ...moreNames }).map(([name, text]): [string, number] => [
    name,
    text.charCodeAt(0),
  ]),
])

const ampersands = /&(?:(?:#(\d{1,5})|#[xX]([\da-fA-F]{1,4})|(\w{2,7}));)?/g
const longestEscape = 9

function byteOf(decimal?: string, hex?: string, name?: string): number {
  if (name !== undefined) return byName.get(name) ?? -1
  return decimal || hex ? byteOfCharacter(Number(decimal ?? `0x${hex}`)) : -1
}

/** An escaper leaves no bare "&", and no "<". A web page has one or the other. */
export function suspectHtmlEscapes(head: Buffer): Mangling[] {
  if (!head.includes('&') || head.includes('<')) return []
  const found = [...head.toString('latin1').matchAll(ampersands)].filter(
    ([whole], index, all) => whole !== '&' || index < all.length - 1,
  )
  const allEscapes =
    found.length > 0 && found.every(([, decimal, hex, name]) => byteOf(decimal, hex, name) >= 0)
  return allEscapes ? [{ kind: 'html', label: 'escaped for HTML' }] : []
}

/** Random bytes hold an "&" in every 256, and hardly ever does one start an escape. */
export const looksLikeEscapedNoise = (head: Buffer): boolean =>
  head.toString('latin1').split('&').length > 8 && new Set(head).size >= 120

export const undoHtmlEscapes: Undo<'html'> = (source, sink, control) => {
  let held = ''
  for (const { bytes, offset } of chunksSync(source, undefined, 64 * 1024)) {
    control.progress(offset, source.size)
    const start = offset - held.length
    const text = held + bytes.toString('latin1')
    const last = text.lastIndexOf('&')
    const mayBeCut = last >= 0 && last > text.length - longestEscape && offset + bytes.length < source.size
    held = mayBeCut ? text.slice(last) : ''
    const plain = text
      .slice(0, text.length - held.length)
      .replace(ampersands, (_, decimal?: string, hex?: string, name?: string, at = 0) => {
        const byte = byteOf(decimal, hex, name)
        if (byte < 0)
          throw new UserError(`the "&" at ${formatOffset(start + Number(at))} starts no escape of a byte.`)
        return String.fromCharCode(byte)
      })
    sink.write(Buffer.from(plain, 'latin1'))
  }
}
