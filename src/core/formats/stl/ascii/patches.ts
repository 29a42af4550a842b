import { rangeEnd } from '@shared/range'
import type { ByteSource } from '../../../bytes/byte-source'
import type { Patch } from '../../../bytes/patches'
import type { Control } from '../../../jobs/job'
import { bitsOf, floatText } from '../float-text'
import { Outline } from './outline'
import { scanAscii } from './reader'
import { readStatement, type Statement } from './statements'
import { TextCursor } from './text-cursor'
import { encodeText, type TextEncoding } from './text-encoding'

/** Replaces all that follows a statement's keyword. */
export function operandPatch(statement: Statement, operands: string, text: TextEncoding): Patch {
  const { keyword, offset, keywordEnd } = statement
  const lacksNormal = keyword === 'facet' && keywordEnd - offset === keyword.length * text.unit
  return {
    offset: keywordEnd,
    length: rangeEnd(statement) - keywordEnd,
    bytes: encodeText(`${lacksNormal ? ' normal' : ''}${operands && ` ${operands}`}`, text),
  }
}

function lineBreakOf(outline: Outline): string {
  const start = outline.textAt({ offset: outline.text.start, length: 4096 })
  return /\r\n?|\n/.exec(start)?.[0] ?? '\n'
}

/** Gives the patch that sets the normal of the facet at an offset. The offsets must ascend. */
export function normalPatcher(
  source: ByteSource,
  text: TextEncoding,
): (offset: number, normal: Float32Array) => Patch {
  const cursor = new TextCursor(source, text)
  const lineBreak = lineBreakOf(new Outline(source, text))
  return (offset, normal) => {
    const numbers = Array.from(normal, (value) => floatText(bitsOf(value))).join(' ')
    cursor.seek(offset)
    const opening = readStatement(cursor)
    if (opening?.keyword === 'facet') return operandPatch(opening, numbers, text)
    return { offset, length: 0, bytes: encodeText(`facet normal ${numbers}${lineBreak}`, text) }
  }
}

/** Adds an "endsolid" line to each solid that has none. */
export function endingPatches(source: ByteSource, text: TextEncoding, control: Control): Patch[] {
  const outline = new Outline(source, text)
  const lineBreak = lineBreakOf(outline)
  const patches: Patch[] = []
  const endOpenSolid = (): void => {
    if (!outline.open) return
    const ending = `endsolid ${outline.nameOf(outline.open.opening)}`.trimEnd()
    patches.push({ offset: rangeEnd(outline.open), length: 0, bytes: encodeText(lineBreak + ending, text) })
  }
  const boundary = ({ keyword }: Statement): void => void (keyword === 'solid' && endOpenSolid())
  scanAscii(outline, control, { boundary })
  endOpenSolid()
  return patches
}
