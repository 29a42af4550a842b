import { describe, expect, it } from 'vitest'
import { seededRandom } from '../../support/random'
import { asciiStlText, cube, tetrahedron, torus } from '../../support/stl'
import { check, detect, exported, fieldsOf, verticesIn, verticesOf } from './helpers'

const mesh = cube(2.5, [-1.25, 0.5, 1000])
const clean = asciiStlText(mesh, 'part')
const spelled = (spell: (value: number) => string) => asciiStlText(mesh, 'part', spell)
const wide = (text: string) => Buffer.from(text, 'utf16le')

describe('gives the same mesh, and no problem, with', () => {
  it.each([
    ['upper case', clean.toUpperCase()],
    ['mixed case', clean.replace(/\b[a-z]/g, (letter) => letter.toUpperCase())],
    ['tabs', clean.replace(/ +/g, '\t')],
    ['CRLF', clean.replaceAll('\n', '\r\n')],
    ['CR', clean.replaceAll('\n', '\r')],
    ['no line breaks', clean.replaceAll('\n', ' ')],
    ['no last line break', clean.trimEnd()],
    ['one word a line', clean.replace(/(normal|vertex|\d) /g, '$1\n')],
    ['no-break spaces', clean.replace(/ /g, '\u00a0')],
    ['no-break spaces in UTF-16', wide(clean.replace(/ /g, '\u00a0'))],
    ['no-break spaces in Latin-1', Buffer.from(clean.replace(/ /g, '\u00a0'), 'latin1')],
    ['typographic minus signs', clean.replaceAll('-', '\u2212')],
    ['a BOM', `\ufeff${clean}`],
    ['UTF-16LE', wide(`\ufeff${clean}`)],
    ['UTF-16BE', wide(`\ufeff${clean}`).swap16()],
    ['UTF-16LE without a BOM', wide(clean)],
    ['UTF-16BE without a BOM', wide(clean).swap16()],
    ['blank lines', `\n\n${clean.replaceAll('\n', '\n \n\n')}`],
    ['comment lines', `# a facet\n${clean.replaceAll('\n', '\n; vertex 1 2 3\n// endsolid\n')}`],
    ['comments after statements', clean.replaceAll('\n', ' # vertex 9 9 9\n')],
    ['a comment longer than the window', clean.replace('endfacet', `$& #${'x'.repeat(600_000)}`)],
    ['no name', asciiStlText(mesh, '')],
    ['a name of keywords', asciiStlText(mesh, 'solid facet vertex')],
    ['a Latin-1 name', Buffer.from(asciiStlText(mesh, 'Gehäuse'), 'latin1')],
    ['"end solid", "end loop" and "end facet"', clean.replace(/end/g, 'end ')],
    ['an end-of-file mark', `${clean}\x1a`],
    ['exponents', spelled((value) => value.toExponential(6))],
    ['three-digit exponents', spelled((value) => value.toExponential(6).replace(/e(.)/, 'E$100'))],
    ['unsigned exponents', spelled((value) => value.toExponential().replace('e+', 'e'))],
    ['Fortran exponents', spelled((value) => value.toExponential(6).replace('e', 'D'))],
    ['exponents without a letter', spelled((value) => value.toExponential(6).replace('e', ''))],
    [
      'plus signs and bare points',
      spelled(
        (value) => (value < 0 ? '' : '+') + value.toFixed(2).replace(/^0\.5/, '.5').replace('.00', '.'),
      ),
    ],
    ['thirty digits', spelled((value) => value.toFixed(30))],
    ['commas between numbers', clean.replace(/(\d) (?=[-\d])/g, '$1, ')],
  ])('%s', (_, input) => {
    expect(detect(input)?.name).toBe('ASCII STL model')
    expect(verticesIn(input)).toEqual(verticesOf(mesh))
    expect(check(input).messages).toEqual([])
  })
})

describe('gives the same mesh, and says what is odd, with', () => {
  const normals = (text: string) => clean.replace(/normal .*/g, text)

  it.each([
    [
      'no ending',
      clean.replace('endsolid part\n', ''),
      /^Line 1: The solid that starts here has no "endsolid"/,
    ],
    ['no "solid" line', clean.replace('solid part\n', ''), /^Line 1: No "solid" line/],
    ['a title', `My part\n${clean}`, /^Line 1: "My part" is not an STL keyword/],
    ['another name at the end', clean.replace('endsolid part', 'endsolid x'), /^Line 86: The name after/],
    [
      'extra words',
      clean.replace(/loop|endfacet/g, '$& of facet A'),
      /^Line 3: The extra word "of" is ignored/,
    ],
    ['a fourth number', clean.replace(/vertex.*/g, '$& 1'), /^Line 4: The extra number "1" is ignored/],
    ['decimal commas', clean.replaceAll('.', ','), /^Line 4: Decimal commas.*"-1,25" is read as -1\.25/],
    [
      'decimal commas and exponents',
      spelled((value) => value.toExponential(6).replace('.', ',')),
      /^Line 2: Decimal commas/,
    ],
    ['missing normals', normals('normal'), /^12 missing normals, first in triangle 0 \(line 2\)/],
    ['no word "normal"', normals(''), /^12 missing normals/],
    ['NaN normals', normals('normal NaN -nan nan(ind)'), /^12 missing normals/],
    ['the NaNs of old C runtimes', normals('normal -1.#IND00e+000 1.#QNAN 1.#INF'), /^12 missing normals/],
    ['no "endfacet"', clean.replace('endfacet', ''), /^Line 2: The facet lacks "endfacet"/],
    ['no loop', clean.replace('outer loop', '').replace('endloop', ''), /lacks "outer loop" and "endloop"/],
  ])('%s', (_, input, message) => {
    expect(detect(input)?.name).toBe('ASCII STL model')
    expect(verticesIn(input)).toEqual(verticesOf(mesh))
    expect(check(input).messages).toEqual([expect.stringMatching(message)])
  })
})

describe('a broken facet is left out, and listed with its line', () => {
  const firstVertex = (text: string) => clean.replace(/vertex.*/, text)

  it.each([
    [firstVertex(''), 'Line 2: The facet has 2 vertices, not three'],
    [firstVertex('vertex 0 0 0 vertex 1 1 1'), 'Line 2: The facet has 4 vertices, not three'],
    [firstVertex('vertex 1 2'), 'Line 4: The vertex has 2 numbers, not three'],
    [firstVertex('vertex 1 2 three'), 'Line 4: "three" in a vertex is not a number'],
    [firstVertex('vertex 1,234.5 0 0'), 'Line 4: "1,234.5" in a vertex is not a number'],
    [firstVertex('vertex 1,2,3'), 'Line 4: "1,2,3" in a vertex is not a number'],
    [firstVertex('vertex 1 2 3e'), 'Line 4: "3e" in a vertex is not a number'],
    [firstVertex('vertex 1 2').replaceAll('\n', '\r'), 'Line 4: The vertex has 2 numbers'],
    [wide(firstVertex('vertex 1 2 три').replaceAll('\n', '\r\n')), 'Line 4: "три" in a vertex'],
  ])('case %#', (input, message) => {
    expect(verticesIn(input)).toEqual(verticesOf(mesh.slice(1)))
    expect(check(input).problems.filter(({ severity }) => severity === 'error')).toMatchObject([
      { message: expect.stringContaining(message) },
    ])
  })

  it('but not a thousand times', () => {
    const { problems } = check(
      asciiStlText(
        [...torus(25, 20)].map(({ vertices }) => ({ vertices: vertices.slice(0, 2), normal: [0, 0, 1] })),
      ),
    )
    expect(problems.length).toBeLessThan(10)
    expect(problems.at(-1)?.message).toContain('994 more places')
  })
})

it('reads several solids, empty ones too', () => {
  const text =
    asciiStlText([], 'nothing') + asciiStlText(cube(), '立方体') + asciiStlText(cube(1, [3, 0, 0]), '')
  for (const input of [text, wide(`\ufeff${text}`).swap16(), text.replaceAll('\n', ' ')]) {
    expect(check(input)).toMatchObject({
      summary: { solids: 3, triangles: 24, shells: 2, volume: 2 },
      problems: [],
    })
    const solids = fieldsOf(input).filter(({ name }) => name.startsWith('Solid'))
    expect(solids.map(({ value, meaning }) => `${value}: ${meaning}`)).toEqual([
      'nothing: 0 triangles',
      '立方体: 12 triangles',
      ': 12 triangles',
    ])
  }
})

it('reads two files that were joined, marks and all', () => {
  const joined = `\ufeff${asciiStlText(cube(), 'a')}\ufeff${asciiStlText(cube(1, [3, 0, 0]), 'b')}`
  expect(check(joined)).toMatchObject({ summary: { solids: 2, triangles: 24 }, problems: [] })
})

it('counts lines and keeps every number across the edges of its windows', () => {
  const many = [...torus(60, 40)]
  const text = asciiStlText([...many, { vertices: [], normal: [0, 0, 0] }]).replaceAll('\n', '\r\n')
  for (const input of [text, wide(text)]) {
    expect(verticesIn(input).join()).toBe(verticesOf(many).join())
    expect(check(input).messages).toEqual([expect.stringContaining('Line 33,602: The facet has 0 vertices')])
  }
})

it('rounds any decimal as Number() and Math.fround do, on the quick path and the slow one', async () => {
  const random = seededRandom(3)
  const digits = (most: number) =>
    Array.from({ length: 1 + random.below(most) }, () => random.below(10)).join('')
  const words = Array.from({ length: 9 * 400 }, () =>
    [
      random.pick(['', '-', '+']),
      digits(6),
      random.pick(['', `.${digits(20)}`]),
      random.pick(['', `e${random.below(80) - 52}`]),
    ].join(''),
  )
  let used = 0
  const text = asciiStlText(Array(400).fill(tetrahedron()[0])).replace(
    /vertex.*/g,
    () => `vertex ${words.slice(used, (used += 3)).join(' ')}`,
  )
  const slow = text.replaceAll('outer loop', 'outerloop')
  expect(verticesIn(text).flat()).toEqual(words.map((word) => Math.fround(Number(word))))
  expect((await exported(slow, 'stl-binary')).equals(await exported(text, 'stl-binary'))).toBe(true)
})

it('reads NaN and missing normals alike on the quick path and the slow one', async () => {
  const normals = ['NaN -nan +NAN', '', 'nan 1', 'nan nana nan', '1 nan 2']
  let used = 0
  const text = clean.replace(/normal .*/g, () => `normal ${normals[used++ % normals.length]}`)
  const slow = text.replaceAll('outer loop', 'outerloop')
  expect(await exported(text, 'stl-binary')).toEqual(await exported(slow, 'stl-binary'))
  expect(check(text).messages).toEqual(check(slow).messages)
})
