import { formatCount, plural, printable } from '@shared/display'
import { UserError } from '@shared/errors'
import { clamp } from '@shared/range'
import type { Patch } from '../../../bytes/patches'
import {
  ascending,
  chainLists,
  indexedList,
  listOf,
  type Field,
  type FieldList,
} from '../../../structure/field-list'
import { floatOf, floatText, parseTypedFloat, parseTypedVector } from '../float-text'
import { axisNames, triangleValue } from '../naming'
import type { NumberedFacet, Outline, Solid } from './outline'
import { operandPatch } from './patches'
import { verticesOf } from './scanner'
import type { Statement } from './statements'
import { encodeText } from './text-encoding'

export function asciiFields(outline: Outline): FieldList {
  const { solids, text } = outline
  const mark =
    text.start > 0 ? [{ name: 'Byte-order mark', offset: 0, length: text.start, value: text.name }] : []
  const list =
    solids.length === 1
      ? solidParts(outline, solids[0])
      : indexedList(
          solids.length,
          (index) => solids[index].offset,
          (index) => solidField(outline, index),
        )
  return chainLists(listOf(mark), list)
}

function solidField(outline: Outline, index: number): Field {
  const solid = outline.solids[index]
  const takesRest = index === outline.solids.length - 1 && outline.solidCount > outline.solids.length
  return {
    name: takesRest ? `Solids ${index} to ${outline.solidCount - 1}` : `Solid ${index}`,
    offset: solid.offset,
    length: solid.length,
    value: printable(outline.nameOf(solid.opening)),
    meaning: plural(solid.triangles, 'triangle'),
    children: () => solidParts(outline, solid),
  }
}

function solidParts(outline: Outline, solid: Solid): FieldList {
  const { opening, ending, body, firstFacet, facets, triangles } = solid
  const list: Field = {
    name: 'Triangles',
    ...body,
    value: plural(triangles, 'triangle'),
    isArray: true,
    ...(facets > triangles && { meaning: `and ${plural(facets - triangles, 'broken facet')}` }),
    children: () => ({
      count: facets,
      slice: (start, end) =>
        Array.from({ length: end - start }, (_, at) =>
          facetField(outline, outline.facet(firstFacet + start + at)),
        ),
      touching: ascending((offset) => clamp(outline.facetNumberAt(offset) - firstFacet, -1, facets - 1)),
    }),
  }
  return listOf([
    ...(opening ? [nameField(outline, 'Header', opening)] : []),
    list,
    ...(ending ? [nameField(outline, 'End', ending)] : []),
  ])
}

const lineOf = ({ line }: { line: number }): string => `line ${formatCount(line)}`

function nameField(outline: Outline, name: string, statement: Statement): Field {
  const value = printable(outline.nameOf(statement))
  const apply = (typed: string): Patch[] => {
    if (/\p{Cc}/u.test(typed)) throw new UserError('A name is one line, without control characters.')
    return typed === value ? [] : [operandPatch(statement, typed.trim(), outline.text)]
  }
  const { offset, length, keyword } = statement
  return { name, offset, length, type: keyword, value, edit: { text: value, apply } }
}

const operandTexts = (outline: Outline, { operands }: Statement): string[] =>
  operands.map((operand) =>
    /^[!-~]*$/.test(operand.text) ? operand.text : printable(outline.textAt(operand)),
  )

function facetField(outline: Outline, facet: NumberedFacet): Field {
  const { offset, length, bits, index, vertexCount, statements } = facet
  const vertices = verticesOf(facet)
  const shortened = vertices.map(({ operands }) => operands.map(({ bits }) => floatText(bits ?? 0)))
  return {
    name: bits ? `Triangle ${index}` : 'Broken facet',
    offset,
    length,
    value: bits ? triangleValue(shortened) : plural(vertexCount, 'vertex', 'vertices'),
    meaning: lineOf(facet),
    children: () =>
      listOf([
        ...statements
          .filter(({ keyword }) => keyword === 'facet')
          .map((s) => vectorField(outline, 'Normal', s)),
        ...vertices.map((vertex, at) => vectorField(outline, `Vertex ${at + 1}`, vertex)),
      ]),
  }
}

function vectorField(outline: Outline, name: string, statement: Statement): Field {
  const texts = operandTexts(outline, statement)
  const text = texts.join(' ')
  const apply = (typed: string): Patch[] =>
    typed === text
      ? []
      : [operandPatch(statement, parseTypedVector(typed).map(floatText).join(' '), outline.text)]
  const numbers = statement.operands.map(({ offset, length, bits }, axis): Field => {
    const value = texts[axis]
    const applyOne = (typed: string): Patch[] =>
      typed === value
        ? []
        : [{ offset, length, bytes: encodeText(floatText(parseTypedFloat(typed)), outline.text) }]
    return {
      name: axisNames[axis],
      offset,
      length,
      type: 'decimal',
      value,
      raw: bits === null ? undefined : floatOf(bits),
      edit: { text: value, apply: applyOne },
    }
  })
  return {
    name,
    offset: statement.offset,
    length: statement.length,
    value: statement.operands.map(({ bits }, at) => (bits === null ? texts[at] : floatText(bits))).join(' '),
    ...(numbers.length > 0 ? { children: () => listOf(numbers) } : { meaning: 'missing' }),
    edit: { text, apply },
  }
}
