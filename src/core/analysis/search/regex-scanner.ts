import { longestMatch, type Hit, type SearchQuery } from '@shared/analysis/queries'
import { printable } from '@shared/display'
import { errorMessage, UserError } from '@shared/errors'
import { rangeEnd, type ByteRange } from '@shared/range'
import type { ByteSource } from '../../bytes/byte-source'
import type { Scanner } from '../scan/scanner'
import { SourceWindow } from '../source-window'

export interface RegexHit extends Hit {
  match: RegExpExecArray
}

/** For a regular expression and its replacement, in which one character is one byte. */
export function expectByteCharacters(text: string): void {
  const wide = /[\u{100}-\u{10ffff}]/u.exec(text)?.[0]
  if (!wide) return
  const escaped = Buffer.from(wide).toString('hex').replace(/../g, '\\x$&')
  throw new UserError(`"${printable(wide)}" is not one byte. Write its bytes, which in UTF-8 are ${escaped}.`)
}

function compile(source: string, flags: string): RegExp {
  expectByteCharacters(source)
  if (source === '') throw new UserError('There is nothing to find: the pattern is empty.')
  try {
    return new RegExp(source, flags)
  } catch (error) {
    const reason = errorMessage(error).split(': ').at(-1)?.toLowerCase()
    throw new UserError(`That is not a regular expression: ${reason}.`)
  }
}

/** Runs a JavaScript regular expression over bytes read as Latin-1. */
export class RegexScanner implements Scanner<RegexHit> {
  /** Small, since an expression like `.*x` takes time by the square of the window. */
  readonly step = 64 * 1024
  readonly window: SourceWindow
  private readonly anywhere: RegExp
  /** Stops before the last character it is shown, so that `$` and `\b` do not take a cut for the end. */
  private readonly withinLimit: RegExp

  constructor(source: ByteSource, { text, ignoreCase }: SearchQuery & { kind: 'regex' }) {
    const flags = ignoreCase ? 'si' : 's'
    this.anywhere = compile(text, `${flags}g`)
    this.withinLimit = new RegExp(`(?:${text})(?=.)`, `${flags}y`)
    this.window = new SourceWindow(source, Buffer.allocUnsafeSlow(this.step + 2 * longestMatch))
  }

  *hits(starts: ByteRange, wantedFrom = (): number => 0): Generator<RegexHit> {
    const { window, anywhere, withinLimit } = this
    window.load(starts.offset - longestMatch, rangeEnd(starts) + longestMatch)
    const text = window.buffer.toString('latin1', 0, window.end - window.start)
    const end = rangeEnd(starts) - window.start
    // Inside a match that was too long, an unlimited try at each byte would run to the window's end each time.
    let limitedUntil = 0
    for (
      let at = starts.offset - window.start;
      (at = Math.max(at, wantedFrom() - window.start)) < end;
      at++
    ) {
      let match: RegExpExecArray | null = null
      if (at >= limitedUntil) {
        anywhere.lastIndex = at
        match = anywhere.exec(text)
        if (!match || match.index >= end) return
        at = match.index
        limitedUntil = at + match[0].length - longestMatch
      }
      if (at < limitedUntil) {
        withinLimit.lastIndex = at
        match = withinLimit.exec(text.slice(0, at + longestMatch + 1))
      }
      if (match?.[0]) yield { offset: window.start + at, length: match[0].length, match }
    }
  }
}
