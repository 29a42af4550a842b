import { describe, expect, it } from 'vitest'
import { chunksSync, readBytes } from '@core/bytes/byte-source'
import { Content } from '@core/bytes/content'
import { patchSplices, spooledSplices, spoolPatches } from '@core/bytes/patches'
import { isPiece } from '@core/bytes/piece-tree'
import { MemorySink } from '@core/bytes/sink'
import { SourceReader } from '@core/bytes/source-reader'
import { openFile } from '@core/files/open-file'
import { packParams, unpackParams } from '@core/jobs/pack-params'
import { seededRandom } from '../../support/random'
import { bytesOf, scratch } from '../../support/unit'

/** Throws unless every branch is balanced and knows its true height and size. Gives the number of pieces. */
function checkTree(node) {
  if (!node) return 0
  if (isPiece(node)) {
    if (node.size <= 0) throw new Error('an empty piece')
    return 1
  }
  const { left, right } = node
  if (Math.abs(left.height - right.height) > 1) throw new Error(`heights ${left.height} and ${right.height}`)
  if (node.height !== Math.max(left.height, right.height) + 1) throw new Error('a wrong height')
  if (node.size !== left.size + right.size) throw new Error('a wrong size')
  return checkTree(left) + checkTree(right)
}

const naive = {
  xor: (byte, key) => byte ^ key,
  and: (byte, key) => byte & key,
  or: (byte, key) => byte | key,
  add: (byte, key) => (byte + key) % 256,
}

function randomInsert(random, content, model) {
  const offset = random.below(model.length + 1)
  const length = random.below(Math.min(200, model.length - offset) + 1)
  const copied = content.slice({ offset, length })
  const bytes = Buffer.from(model.subarray(offset, offset + length))
  const key = random.bytes(1 + random.below(5))
  switch (random.below(6)) {
    case 0:
      return [copied, bytes]
    case 1:
      return [Content.repeat(key, length), Buffer.alloc(length, key)]
    case 2: {
      const operator = random.pick(Object.keys(naive))
      return [
        copied.transform({ operator, key }),
        bytes.map((byte, at) => naive[operator](byte, key[at % key.length])),
      ]
    }
    case 3: {
      const width = random.pick([2, 3, 4, 8])
      for (let at = 0; at + width <= length; at += width) bytes.subarray(at, at + width).reverse()
      return [copied.transform({ operator: 'swap', width }), bytes]
    }
    case 4:
      return [Content.empty, Buffer.alloc(0)]
    default:
      return [Content.fromBytes(key), key]
  }
}

describe('the piece tree', () => {
  it.each([1, 2, 3])(
    'agrees with a plain buffer over 4,000 random edits, and stays balanced (seed %i)',
    async (seed) => {
      const random = seededRandom(seed)
      let model = random.bytes(5000)
      let { content } = await openFile(scratch().file('original', model))
      const snapshots = []
      for (let step = 0; step < 4000; step++) {
        const [inserted, bytes] = randomInsert(random, content, model)
        const offset = random.below(model.length + 1)
        const length = random.below(Math.min(90, model.length - offset) + 1)
        content = content.splice([{ offset, length, content: inserted }])
        model = Buffer.concat([model.subarray(0, offset), bytes, model.subarray(offset + length)])

        const pieces = checkTree(content.tree)
        expect(content.tree?.height ?? 0).toBeLessThanOrEqual(1.45 * Math.log2(pieces + 2))
        expect(content.size).toBe(model.length)
        const from = Math.max(0, offset - 20)
        expect(
          bytesOf(content.slice({ offset: from, length: 250 })).equals(model.subarray(from, from + 250)),
        ).toBe(true)
        if (step % 400 === 399) snapshots.push([content, model])
      }
      for (const [old, bytes] of snapshots) expect(bytesOf(old).equals(bytes)).toBe(true)
      expect((await readBytes(content, 0, Infinity)).equals(model)).toBe(true)
    },
  )

  it('stays balanced when every edit is at the same end', () => {
    let content = Content.empty
    for (let step = 0; step < 3000; step++)
      content = Content.concat([Content.fromBytes(Uint8Array.of(step)), content])
    expect(checkTree(content.tree)).toBe(3000)
    expect(content.tree.height).toBeLessThanOrEqual(16)
  })

  it('comes back balanced and whole from its packed form', () => {
    const random = seededRandom(6)
    const parts = Array.from({ length: 5000 }, () => Content.repeat(random.bytes(2), 1 + random.below(5)))
    const source = Content.concat(parts)
    const { source: unpacked } = unpackParams(packParams({ source }))
    expect(checkTree(unpacked.tree)).toBe(5000)
    expect(bytesOf(unpacked).equals(bytesOf(source))).toBe(true)
  })

  it('joins pieces that continue each other', () => {
    const whole = Content.fromBytes(Buffer.from('abcdef'))
    expect(
      checkTree(
        Content.concat([whole.slice({ offset: 0, length: 2 }), whole.slice({ offset: 2, length: 4 })]).tree,
      ),
    ).toBe(1)
  })

  it('is exact near 2^53, and refuses more', () => {
    const size = Number.MAX_SAFE_INTEGER - 1
    const huge = Content.repeat(Uint8Array.of(1, 2, 3), size)
    const edited = huge.splice([
      { offset: size - 1, length: 0, content: Content.fromBytes(Uint8Array.of(9)) },
    ])
    const expected = (offset) => Number(BigInt(offset) % 3n) + 1
    expect([...bytesOf(edited.slice({ offset: size - 2, length: 9 }))]).toEqual([
      expected(size - 2),
      9,
      expected(size - 1),
    ])
    expect(() => Content.concat([huge, huge])).toThrow('at most 2^53')
  })

  it('refuses splices that overlap or pass the end', () => {
    const content = Content.fromBytes(Buffer.from('abcdef'))
    const cut = (offset, length) => ({ offset, length, content: Content.empty })
    expect(() => content.splice([cut(0, 3), cut(2, 1)])).toThrow(RangeError)
    expect(() => content.splice([cut(5, 2)])).toThrow(RangeError)
  })
})

describe('reading', () => {
  const bytes = seededRandom(4).bytes(2_500_000)
  const content = Content.fromBytes(bytes)

  it('streams a range in chunks, with and without waiting', async () => {
    const range = { offset: 7, length: 9_000_000 }
    const streamed = []
    for await (const chunk of content.stream(range)) streamed.push(chunk)
    expect(streamed.length).toBe(3)
    expect(Buffer.concat(streamed).equals(bytes.subarray(7))).toBe(true)
    const walked = Array.from(chunksSync(content, range), (chunk) => Buffer.from(chunk.bytes))
    expect(Buffer.concat(walked).equals(bytes.subarray(7))).toBe(true)
  })

  it('keeps what a SourceReader gave valid after its window moves', () => {
    const reader = new SourceReader(content, 64)
    const early = reader.bytes(60, 10)
    expect(reader.bytes(bytes.length - 2, 10)).toEqual(bytes.subarray(-2))
    expect(reader.bytes(bytes.length + 5, 10).length).toBe(0)
    expect(early).toEqual(bytes.subarray(60, 70))
  })
})

it('spools 50,000 patches into a few thousand splices with the same result', () => {
  const random = seededRandom(5)
  const source = Content.fromBytes(random.bytes(1_000_000))
  const patches = Array.from({ length: 50_000 }, (_, index) => ({
    offset: index * 20,
    length: random.below(21),
    bytes: random.bytes(random.below(4)),
  }))
  const sink = new MemorySink()
  const splices = spooledSplices(
    source,
    spoolPatches(source.size, patches, sink),
    Content.fromBytes(sink.bytes()),
  )
  expect(splices.length).toBeLessThan(3000)
  expect(bytesOf(source.splice(splices)).equals(bytesOf(source.splice(patchSplices(patches))))).toBe(true)
})
