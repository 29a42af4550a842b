import { formatCount, plural } from '@shared/display'
import type { Fix, Grounds, Problem } from '@shared/structure'
import { stlChange } from '../naming'
import {
  attributeAt,
  countLimit,
  headerSize,
  recordOffset,
  recordSize,
  recordsStart,
  startsWithSolid,
  type BinaryLayout,
} from './records'

/** Whether the file ends within the attribute word of its last declared record, so that no float is lost. */
export const lacksOnlyLastAttribute = (size: number, { declared, triangles }: BinaryLayout): boolean =>
  declared === triangles + 1 && size - recordOffset(triangles) >= attributeAt

function groundsForCount(size: number, declared: number, triangles: number, isClosed: boolean): Grounds {
  if (declared < triangles) return { kind: 'proved', note: 'That many records read as triangles.' }
  if (isClosed && size === recordOffset(triangles))
    return {
      kind: 'salvage',
      note: 'The size fits, and the surface is closed, so only a whole separate part can be lost.',
    }
  const lost = `If the old count was right, the last ${plural(declared - triangles, 'triangle is', 'triangles are')} lost.`
  const stub = size - recordOffset(triangles)
  return {
    kind: 'salvage',
    note: stub ? `${lost} What is left of the cut one, ${plural(stub, 'byte')}, is dropped.` : lost,
  }
}

export function binaryProblems(size: number, layout: BinaryLayout, isClosed: boolean): Problem[] {
  const { header, declared, triangles } = layout
  if (declared === null) {
    const message = `The file has ${plural(size, 'byte')}, but the header and count of a binary STL take ${recordsStart}.`
    return [{ severity: 'error', message, offset: 0, length: size }]
  }
  const problems: Problem[] = []
  if (startsWithSolid(header)) {
    problems.push({
      severity: 'warning',
      message: 'The header starts with "solid", so some programs take this binary file for ASCII.',
      offset: header.toString('latin1').search(/solid/i),
      length: 'solid'.length,
      fix: {
        label: 'Clear "solid"',
        kind: 'proved',
        note: 'The records show that the file is binary, and the header is only a comment.',
        change: stlChange('clearHeader'),
      },
    })
  }
  if (declared !== triangles && !lacksOnlyLastAttribute(size, layout)) {
    const fix: Fix = {
      label: `Set the count to ${formatCount(triangles)}`,
      ...groundsForCount(size, declared, triangles, isClosed),
      change: stlChange('fixCount'),
    }
    problems.push({
      severity: 'error',
      message: `The count says ${plural(declared, 'triangle')}, but the file holds ${formatCount(triangles)}.`,
      offset: headerSize,
      length: 4,
      // With no triangle left, there is nothing to salvage.
      ...(triangles > 0 && triangles <= countLimit && { fix }),
    })
  }
  if (size > recordOffset(triangles)) problems.push(tailProblem(size, layout, declared > triangles))
  return problems
}

function tailProblem(size: number, layout: BinaryLayout, isCut: boolean): Problem {
  const offset = recordOffset(layout.triangles)
  const range = { offset, length: size - offset }
  const bytes = plural(range.length, 'byte')
  const removal: Fix = {
    label: `Remove ${bytes}`,
    kind: 'salvage',
    note: 'What they hold is lost, but some programs refuse a file whose size does not fit its count.',
    change: stlChange('remove', range),
    dropsBytes: true,
  }
  if (!isCut)
    return {
      severity: 'warning',
      message: `The last triangle is followed by ${bytes}.`,
      ...range,
      fix: removal,
    }
  const padding: Fix = {
    label: 'Complete the attribute word',
    kind: 'salvage',
    note: 'Every coordinate is there. Only the attribute word of the last triangle, such as its colour, is lost.',
    change: stlChange('padLastRecord'),
  }
  return {
    severity: 'error',
    message: `Triangle ${layout.triangles} is cut short: the file ends after ${range.length} of its ${recordSize} bytes.`,
    ...range,
    fix: lacksOnlyLastAttribute(size, layout) ? padding : removal,
  }
}
