import { describe, expect, it } from 'vitest'
import { Content } from '@core/bytes/content'
import { listedSolidLimit } from '@core/formats/stl/ascii/outline'
import { fieldPage, fieldsAt } from '@core/structure/tree/tree'
import { fieldsHolding, listAt } from '@core/structure/tree/tree-queries'
import { asciiStl, asciiStlText, binaryStl, cube, facetText, stlRecords, torus } from '../../support/stl'
import { check, edited, fieldsOf, treeOf, verticesIn } from './helpers'

describe('the tree of a binary STL', () => {
  it('gives the range and value of every float', () => {
    const bytes = binaryStl([...torus(5, 4)])
    const floats = fieldsOf(bytes).filter(({ type }) => type === 'f32le')
    expect(floats).toHaveLength(40 * 12)
    for (const { offset, value } of floats) expect(Math.fround(Number(value))).toBe(bytes.readFloatLE(offset))
  })

  it('reaches the last of four billion triangles at once', async () => {
    const records = Content.repeat(stlRecords(cube().slice(0, 10)), 50 * 4e9)
    const parsed = {
      source: Content.concat([Content.fromBytes(binaryStl([], { count: 4e9 })), records]),
      parser: 'stl',
    }
    expect(await fieldPage(parsed, { path: [2], start: 4e9 - 1, count: 5 })).toMatchObject({
      total: 4e9,
      fields: [{ name: 'Triangle 3999999999', offset: 84 + 50 * (4e9 - 1) }],
    })
    const chain = await fieldsAt(parsed, parsed.source.size - 3)
    expect(chain.map(({ name }) => name)).toEqual(['Triangles', 'Triangle 3999999999', 'Vertex 3', 'z'])
  })

  it('names what follows the triangles', () => {
    const last = (bytes: Buffer) => fieldsOf(bytes).at(-1)
    expect(last(binaryStl(cube()).subarray(0, -20))).toMatchObject({
      name: 'Cut triangle',
      offset: 634,
      length: 30,
    })
    expect(last(Buffer.concat([binaryStl(cube()), Buffer.from('end')]))).toMatchObject({
      name: 'Trailing data',
      value: 'end',
    })
  })

  it.each([
    ['', 0xfc00, '#FF0000', 'VisCAM'],
    ['', 0x801f, '#0000FF', 'VisCAM'],
    ['', 0x001f, undefined, null],
    ['', 0x2020, undefined, null],
    ['COLOR=\x10\x20\x30\xff', 0x001f, '#FF0000', 'Materialise'],
    ['COLOR=\x10\x20\x30\xff', 0x7c00, '#0000FF', 'Materialise'],
    ['COLOR=\x10\x20\x30\xff', 0x8000, '#102030', 'Materialise'],
    ['COLOR=\x10\x20\x30\xff', 0x2020, undefined, 'Materialise'],
  ])('reads header %j and attribute %d as %s', (header, attribute, swatch, colours) => {
    const bytes = binaryStl(
      [
        { ...cube()[0], attribute: header ? 0x8000 : 0 },
        { ...cube()[1], attribute },
      ],
      { header },
    )
    expect(fieldsOf(bytes).at(-1)?.swatch).toBe(swatch)
    expect(check(bytes).summary.colours).toBe(colours)
  })

  it('edits a float, a vertex, the count and a colour in place', async () => {
    const bytes = binaryStl(cube())
    const expectEdit = async (path: number[], text: string, offset: number, hex: string) => {
      const expected = Buffer.from(bytes)
      expected.write(hex, offset, 'hex')
      expect(await edited(bytes, path, text)).toEqual(expected)
    }
    await expectEdit([2, 1, 2, 1], '-2.5', 134 + 28, '000020c0')
    await expectEdit([2, 1, 1], '1, 2, -2', 134 + 12, '0000803f00000040000000c0')
    await expectEdit([1], '1,000', 80, 'e8030000')
    await expectEdit([2, 0, 4], '#ff0000', 132, '00fc')
    await expectEdit([0], 'é', 0, 'c3a9'.padEnd(20, '0'))
  })

  it('keeps the header colour when the header text is edited', async () => {
    const result = await edited(binaryStl(cube(), { header: 'abcd COLOR=\x80\x90\xa0\xff' }), [0], 'x')
    expect(result.toString('latin1', 0, 15)).toBe('x    COLOR=\x80\x90\xa0\xff')
  })

  it.each([
    [[2, 0, 1, 0], 'abc', 'is not a number'],
    [[2, 0, 1, 0], '1e39', 'too large for a 32-bit float'],
    [[2, 0, 1], '1 2', 'Give three numbers'],
    [[1], '4294967296', 'from 0 to 4,294,967,295'],
    [[2, 0, 4], 'red', '#RRGGBB'],
    [[0], 'x'.repeat(81), 'room for 80 bytes'],
  ])('refuses a bad value (%#)', (path, text, message) =>
    expect(edited(binaryStl(cube()), path, text)).rejects.toThrow(message),
  )
})

describe('the tree of an ASCII STL', () => {
  it('pages through every triangle, and finds each by its bytes', () => {
    const triangles = [...torus(20, 15)]
    const text = asciiStlText(triangles)
    const tree = treeOf(text)
    const list = listAt(tree, [1])
    expect(list.count).toBe(600)
    list.slice(0, 600).forEach(({ name, offset, length, meaning }, index) => {
      expect([name, meaning?.replace(',', '')]).toEqual([`Triangle ${index}`, `line ${2 + 7 * index}`])
      expect(text.slice(offset, offset + length)).toBe(facetText(triangles[index]).trim())
      expect([...list.touching({ offset: offset + length - 1, length: 1 })]).toEqual([index])
    })
    const chain = fieldsHolding(tree, text.lastIndexOf('vertex') + 7)
    expect(chain.map(({ name }) => name)).toEqual(['Triangles', 'Triangle 599', 'Vertex 3', 'x'])
  })

  it('lists a broken facet without giving it a number', () => {
    const list = listAt(treeOf(asciiStlText(cube().slice(0, 2)).replace(/vertex.*/, '')), [1])
    expect(list.slice(0, 2)).toMatchObject([
      { name: 'Broken facet', value: '2 vertices' },
      { name: 'Triangle 0' },
    ])
  })

  it('edits numbers and names, in the encoding of the file', async () => {
    const text = asciiStlText(cube(), 'a')
    expect(String(await edited(text, [1, 0, 2, 1], '0.1'))).toBe(
      text.replace('vertex 0 1 0', 'vertex 0 0.1 0'),
    )
    expect(String(await edited(text, [0], 'würfel'))).toBe(text.replace('solid a', 'solid würfel'))
    expect(String(await edited(text.replace(/ normal.*/, ''), [1, 0, 0], '0 0 -1'))).toBe(text)
    const wide = Buffer.from(`\ufeff${text}`, 'utf16le').swap16()
    expect(verticesIn(await edited(wide, [2, 0, 1], '7 8 -9.5'))[0].slice(0, 3)).toEqual([7, 8, -9.5])
    await expect(edited(asciiStl(cube()), [0], 'a\nb')).rejects.toThrow('one line')
  })

  it('folds the solids past its limit into one', () => {
    const text = 'solid\nendsolid\n'.repeat(listedSolidLimit + 5) + asciiStlText(cube())
    const tree = treeOf(text)
    expect(tree.count).toBe(listedSolidLimit)
    expect(fieldsHolding(tree, text.lastIndexOf('endfacet')).map(({ name }) => name)).toEqual([
      `Solids ${listedSolidLimit - 1} to ${listedSolidLimit + 5}`,
      'Triangles',
      'Triangle 11',
    ])
  })
})
