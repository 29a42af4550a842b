import type { Content } from '../../bytes/content'
import { SourceReader } from '../../bytes/source-reader'
import type { Control } from '../../jobs/job'
import { findNext } from '../../structure/search'

const objectStart = /^\d+\s+\d+\s+obj/
const lookAhead = 256
/** A linearised file reserves room with spaces. */
const longestBlank = 64 * 1024

/** Walks a PDF's top level: comments, objects, cross-reference tables and trailers. */
class PdfWalk {
  private at = 0
  /** Set once a search has gone past another PDF's header, so that what follows may not be ours. */
  private doubtful = false
  private xrefIsOurs = false

  constructor(
    private readonly reader: SourceReader,
    private readonly control: Control,
  ) {}

  /** The end of the last %%EOF reached, since each incremental update adds one. */
  run(): number | null {
    let end: number | null = null
    for (let objects = 0, blankRun = 0; ;) {
      this.control.checkCancelled()
      const text = this.peek()
      const blank = /^[\s\0]*/.exec(text)![0].length
      if (blank === 0) blankRun = 0
      if (blank > 0 && (blankRun += blank) <= longestBlank) this.at += blank
      else if (text.startsWith('%%EOF')) {
        if (objects === 0 || (this.doubtful && !this.xrefIsOurs)) return end
        end = this.at += /^%%EOF(\r\n|\r|\n)?/.exec(text)![0].length
        objects = 0
      } else if (text.startsWith('%PDF-') && this.at > 0) return end
      else if (text.startsWith('%')) this.at += /^[^\r\n]*/.exec(text)![0].length
      else if (objectStart.test(text) && this.skipObject()) objects++
      else if (/^(xref|trailer|startxref)/.test(text) && this.skipTrailer()) objects += end === null ? 0 : 1
      else return end
    }
  }

  private peek(offset = this.at): string {
    return this.reader.bytes(offset, lookAhead).toString('latin1')
  }

  /** Moves to the next match of `pattern`, which is at most 16 characters, and gives it. */
  private seek(pattern: RegExp): string | null {
    for (let step = 1024; this.at < this.reader.size; this.at += step, step = Math.min(4 * step, 1 << 20)) {
      this.control.checkCancelled()
      const match = pattern.exec(this.reader.bytes(this.at, step + 16).toString('latin1'))
      if (!match || match.index >= step) continue
      this.at += match.index
      return match[0]
    }
    return null
  }

  private skipObject(): boolean {
    const start = this.at
    // A NUL run or another header means that the document broke off.
    const keyword = this.seek(/endobj|(?<![a-z/])stream(?:\r\n|\r|\n)|%PDF-\d|\0{16}/)
    if (keyword === 'endobj') return Boolean((this.at += keyword.length))
    if (!keyword?.startsWith('stream')) return false
    const dictionary = this.reader.bytes(start, Math.min(this.at - start, 1 << 16)).toString('latin1')
    const length = Number(/\/Length\s+(\d+)(?!\d|\s+\d+\s+R)/.exec(dictionary)?.[1] ?? 0)
    const data = this.at + keyword.length
    if (/^\s*endstream/.test(this.peek(data + length))) this.at = data + length
    else {
      this.at = findNext(this.reader, 'endstream', data, this.control)
      if (this.at < 0) return false
      this.doubtful ||= findNext(this.reader, '%PDF-', data, this.control, this.at) >= 0
    }
    const closing = /^\s*endstream\s*endobj/.exec(this.peek())
    this.at += closing?.[0].length ?? 0
    return closing !== null
  }

  private skipTrailer(): boolean {
    const start = this.at
    if (this.seek(/%%EOF|%PDF-\d|\0{16}/) !== '%%EOF') return false
    const from = Math.max(start, this.at - 64)
    const pointer = /startxref\s+(\d+)\s*$/.exec(this.reader.bytes(from, this.at - from).toString('latin1'))
    this.xrefIsOurs = pointer !== null && /^\s*(xref|\d+\s+\d+\s+obj)/.test(this.peek(Number(pointer[1])))
    return true
  }
}

export function pdfExtent(source: Content, control: Control): number | null {
  const reader = new SourceReader(source, 16 * 1024)
  return /^%PDF-[12]\.\d/.test(reader.bytes(0, 8).toString('latin1'))
    ? new PdfWalk(reader, control).run()
    : null
}
