import { formatSize, plural, printable } from '@shared/display'
import { between, type ByteRange } from '@shared/range'
import { decoderFor } from '../../structure/decode'
import type { Decoder } from '../../structure/decoder'
import { inside, openAction } from '../../structure/inside'
import { jsonFacts } from './json-fields'
import { checkModel, countIn, layoutOf, listIn, member, reachOf, viewRange, type Layout } from './model'

const jsonLimit = 64 * 2 ** 20

interface Parts {
  model?: unknown
  json?: ByteRange
  binary?: ByteRange
}

function jsonChunk(d: Decoder, length: number, parts: Parts): void {
  const range = (parts.json = { offset: d.offset, length: Math.min(length, d.left) })
  let bytes: Buffer | undefined
  if (length > jsonLimit && length <= d.left)
    d.info('limit', range, `JSON of more than ${formatSize(jsonLimit)} is not read.`)
  else if (length <= d.left)
    try {
      // Some writers pad with zeros in place of spaces.
      const whole = d.peek(length)
      const text = whole.subarray(0, whole.findLastIndex(Boolean) + 1)
      parts.model = JSON.parse(text.toString())
      bytes = text
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error
      d.error('json', range, `The JSON is not valid: ${printable(error.message)}.`)
    }
  d.bytes('json', length, () => ({
    ...(bytes && jsonFacts(bytes, range.offset)),
    actions: [openAction('Open JSON', range, 'model.json')],
  }))
}

function elements(d: Decoder, { count, stride, size, components, component }: Layout): void {
  const element = (d: Decoder): void => {
    for (let index = 0; index < components; index++) {
      const name = components === 1 ? 'value' : components <= 4 ? 'xyzw'[index] : `m${index}`
      if (component.kind === 'float') d.float(name, 4)
      else d[component.kind](name, component.size)
    }
  }
  // The last element has no stride after it.
  const whole = stride === size ? count : count - 1
  d.array(whole, stride, element)
  if (whole < count) d.group(String(whole), element)
}

/** Views and accessors may overlap, so each has a decoder of its own. */
function showViews(d: Decoder, { model, binary }: Parts): void {
  const layouts = new Map<number, [number, Layout][]>()
  for (const [index, accessor] of listIn(model, 'accessors').entries()) {
    const layout = layoutOf(model, accessor)
    if (layout && layout.count > 0 && layout.stride >= layout.size)
      (layouts.get(layout.view) ?? layouts.set(layout.view, []).get(layout.view)!).push([index, layout])
  }
  const add = (to: Decoder, range: ByteRange, read: (d: Decoder) => void): void => {
    const own = decoderFor(to, range)
    own.order = 'little'
    own.run(read)
    to.add(own.toList().slice(0, 1)[0])
  }
  const images = new Set(listIn(model, 'images').map((image) => countIn(image, 'bufferView')))
  d.gapName = 'unused'
  for (const index of listIn(model, 'bufferViews').keys()) {
    const view = viewRange(model, index, binary)
    if (!view?.length) continue
    const accessors = (d: Decoder): void => {
      for (const [number, layout] of layouts.get(index) ?? []) {
        if (!(reachOf(layout) <= view.length)) continue
        const facts = { value: plural(layout.count, 'element'), isArray: true }
        add(d, between(view.offset + layout.start, view.offset + reachOf(layout)), (d) =>
          d.part(
            `Accessor ${number}`,
            d.left,
            (d) => elements(d, layout),
            () => facts,
          ),
        )
      }
    }
    const name = `View ${index}`
    add(d, view, (d) =>
      images.has(index)
        ? inside(d, name, view.length, name, 'Open image')
        : d.part(name, view.length, accessors, () => ({ value: formatSize(view.length) })),
    )
  }
}

function chunk(d: Decoder, index: number, parts: Parts): void {
  d.name = 'Chunk'
  const length = d.u32('length')
  if (length % 4) d.warning('alignment', d.last, "A chunk's length should be a multiple of 4.")
  const type = d.tag('type', 4)
  if (index === 0 && type !== 'JSON') d.error('order', d.last, 'The first chunk should be JSON.')
  if (index === 0 && type === 'JSON') {
    d.name = 'JSON chunk'
    jsonChunk(d, length, parts)
  } else if (index === 1 && type === 'BIN\0') {
    d.name = 'Binary chunk'
    parts.binary = { offset: d.offset, length: Math.min(length, d.left) }
    d.part(
      'data',
      length,
      (d) => d.showing && showViews(d, parts),
      () => ({ value: formatSize(length) }),
    )
  } else d.bytes('data', length)
}

export function decodeGlb(d: Decoder): void {
  const parts: Parts = {}
  d.order = 'little'
  const length = d.group('Header', (d) => {
    const isSigned = d.magic('signature', 'glTF')
    d.u32('version', { min: 2, max: 2 })
    const length = d.u32('length', { min: 20 })
    return isSigned ? length : 0
  })
  if (length < 20) return
  d.within(length - d.offset, (d) => {
    // Only the first two chunks have a meaning, and they are decoded once.
    for (let index = 0; index < 2 && d.left > 0; index++) d.group('Chunk', (d) => chunk(d, index, parts))
    if (d.left > 0) d.repeatToEnd((d, index) => chunk(d, index + 2, parts))
  })
  const { model, json, binary } = parts
  if (d.checking && model !== undefined && json) {
    if (!d.hasError) checkModel(d, model, json, binary)
    const generator = member(member(model, 'asset'), 'generator')
    const lists = ['meshes', 'nodes', 'materials', 'images', 'animations']
    d.report.summary = {
      ...Object.fromEntries(lists.map((key) => [key, listIn(model, key).length])),
      generator: typeof generator === 'string' ? printable(generator.slice(0, 200)) : null,
    }
    d.report.headline = plural(listIn(model, 'meshes').length, 'mesh', 'meshes')
  }
  d.finish('the length that its header gives')
}
