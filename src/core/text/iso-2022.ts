import { UserError } from '@shared/errors'

type Decode = (bytes: Buffer, encoding: string) => string

/** By the escape that names a set of two-byte characters: the EUC code that holds it, and the byte that leads there. */
const doubleSets: Partial<Record<string, { encoding: string; lead: number[] }>> = {
  '$@': { encoding: 'euc-jp', lead: [] },
  $B: { encoding: 'euc-jp', lead: [] },
  '$(D': { encoding: 'euc-jp', lead: [0x8f] },
  $A: { encoding: 'gbk', lead: [] },
  '$(C': { encoding: 'euc-kr', lead: [] },
  '$)A': { encoding: 'gbk', lead: [] },
  '$)C': { encoding: 'euc-kr', lead: [] },
}

/* eslint-disable no-control-regex */
const token = /\x1b[ -/]{0,2}[0-~]|[!-~]+|[^]/g
const openEscape = /\x1b[ -/]{0,2}$/
/* eslint-enable no-control-regex */

/** The 7-bit codes of Japanese, Korean and Chinese mail. A character of a set that we lack becomes U+FFFD. */
class Iso2022Decoder {
  private plainSet = '(B'
  private isShifted = false
  private held = ''

  constructor(
    private readonly decode: Decode,
    private shiftedSet: string,
  ) {}

  write(bytes: Buffer): string {
    const text = this.held + bytes.toString('latin1')
    const cut = openEscape.exec(text)?.index ?? text.length
    this.held = text.slice(cut)
    return text
      .slice(0, cut)
      .replace(token, (part, at: number) => this.read(part, at + part.length === text.length))
  }

  end(): string {
    return this.held === '' ? '' : '\ufffd'
  }

  private read(part: string, isLast: boolean): string {
    if (part === '\x0e' || part === '\x0f') this.isShifted = part === '\x0e'
    else if (part.startsWith('\x1b$)')) this.shiftedSet = part.slice(1)
    else if (part.startsWith('\x1b$') || part.startsWith('\x1b(')) this.plainSet = part.slice(1)
    else if (part >= '\x80' || part.startsWith('\x1b')) return '\ufffd'
    else return /^[!-~]/.test(part) ? this.readRun(part, isLast) : part
    return ''
  }

  private readRun(run: string, isLast: boolean): string {
    const name = this.isShifted ? this.shiftedSet : this.plainSet
    const codes = [...Buffer.from(run, 'latin1')].map((byte) => byte | 0x80)
    if (name === '(I') return this.decode(Buffer.from(codes), 'shift_jis')
    if (name === '(J') return run.replaceAll('\\', '¥').replaceAll('~', '‾')
    if (!name.startsWith('$')) return run
    if (isLast && codes.length % 2 === 1) this.held = String.fromCharCode((codes.pop() ?? 0) & 0x7f)
    const set = doubleSets[name]
    if (!set) return '\ufffd'.repeat(Math.ceil(codes.length / 2))
    return this.decode(
      Buffer.from(codes.flatMap((byte, at) => (at % 2 ? byte : [...set.lead, byte]))),
      set.encoding,
    )
  }
}

/** Codecs in the shape that iconv-lite takes, by its spelling of their names. */
export function iso2022Codecs(decode: Decode): Record<string, unknown> {
  const codec = (shiftedSet: string): unknown =>
    class {
      decoder = class extends Iso2022Decoder {
        constructor() {
          super(decode, shiftedSet)
        }
      }
      get encoder(): never {
        throw new UserError('Bytescope reads ISO-2022, but does not write it.')
      }
    }
  return { iso2022jp: codec('$B'), iso2022kr: codec('$)C'), iso2022cn: codec('$)A') }
}
