import { plural } from '@shared/display'
import type { ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'

// What the JSON says of the binary chunk. It is untrusted, so each value is read through these few functions.

export const member = (value: unknown, key: string): unknown =>
  typeof value === 'object' && value !== null ? (value as Record<string, unknown>)[key] : undefined

export function listIn(value: unknown, key: string): unknown[] {
  const list = member(value, key)
  return Array.isArray(list) ? list : []
}

/** NaN, which fits nowhere, for anything but a whole number from 0 up. */
export function countIn(value: unknown, key: string, usual = NaN): number {
  const count = member(value, key) ?? usual
  return typeof count === 'number' && Number.isSafeInteger(count) && count >= 0 ? count : NaN
}

export const componentTypes: Record<number, { size: 1 | 2 | 4; kind: 'int' | 'uint' | 'float' } | undefined> =
  {
    5120: { size: 1, kind: 'int' },
    5121: { size: 1, kind: 'uint' },
    5122: { size: 2, kind: 'int' },
    5123: { size: 2, kind: 'uint' },
    5124: { size: 4, kind: 'int' },
    5125: { size: 4, kind: 'uint' },
    5126: { size: 4, kind: 'float' },
  }

/** Where the elements of an accessor lie within its view. */
export interface Layout {
  view: number
  start: number
  count: number
  stride: number
  components: number
  component: NonNullable<(typeof componentTypes)[number]>
  /** Of one element. */
  size: number
}

/** Undefined for an accessor that has no view, or a type that only an extension knows. */
export function layoutOf(model: unknown, accessor: unknown): Layout | undefined {
  const view = countIn(accessor, 'bufferView')
  const component = componentTypes[countIn(accessor, 'componentType')]
  const type = member(accessor, 'type')
  const shape = typeof type === 'string' && /^(?:SCALAR|(VEC|MAT)([2-4]))$/.exec(type)
  if (Number.isNaN(view) || !component || !shape) return undefined
  const components = Number(shape[2] ?? 1) ** (shape[1] === 'MAT' ? 2 : 1)
  const size = components * component.size
  const stride = countIn(listIn(model, 'bufferViews')[view], 'byteStride', 0) || size
  const [start, count] = [countIn(accessor, 'byteOffset', 0), countIn(accessor, 'count')]
  return { view, start, count, stride, components, component, size }
}

export const reachOf = ({ start, count, stride, size }: Layout): number =>
  count === 0 ? start : start + (count - 1) * stride + size

/** The bytes of a view in the file, if it lies within the binary chunk. */
export function viewRange(
  model: unknown,
  index: number,
  binary: ByteRange | undefined,
): ByteRange | undefined {
  const view = listIn(model, 'bufferViews')[index]
  const isOwn = countIn(view, 'buffer') === 0 && member(listIn(model, 'buffers')[0], 'uri') === undefined
  const [start, length] = [countIn(view, 'byteOffset', 0), countIn(view, 'byteLength')]
  return binary && isOwn && start + length <= binary.length
    ? { offset: binary.offset + start, length }
    : undefined
}

/** In each item of a list, a key that holds an index into another list. */
const links = [
  ['bufferViews', 'buffer', 'buffers'],
  ['accessors', 'bufferView', 'bufferViews'],
  ['images', 'bufferView', 'bufferViews'],
  ['textures', 'source', 'images'],
  ['nodes', 'mesh', 'meshes'],
  ['nodes', 'children', 'nodes'],
  ['scenes', 'nodes', 'nodes'],
]

function checkIndices(d: Decoder, layout: Layout, view: ByteRange, vertices: number): void {
  const { size } = layout.component
  for (let index = 0; index < layout.count; index++) {
    const offset = view.offset + layout.start + index * layout.stride
    if (index % 65_536 === 0) d.control.checkCancelled()
    const vertex = d.reader.uint(offset, size, true)
    // The highest value restarts a strip.
    if (vertex >= vertices && vertex !== 256 ** size - 1)
      return d.error(
        'index',
        { offset, length: size },
        `This names vertex ${vertex}, but its mesh has ${plural(vertices, 'vertex', 'vertices')}.`,
      )
  }
}

/** Problems in the JSON mark all of `json`, and name their place in words. */
export function checkModel(d: Decoder, model: unknown, json: ByteRange, binary: ByteRange | undefined): void {
  const [buffers, views, accessors] = ['buffers', 'bufferViews', 'accessors'].map((key) => listIn(model, key))
  const link = (place: string, value: unknown, target: string): void => {
    for (const index of [value ?? []].flat())
      if (typeof index !== 'number' || listIn(model, target)[index] === undefined)
        d.error('link', json, `${place} names an item that "${target}" does not have.`)
  }
  for (const [list, key, target] of links)
    for (const [index, item] of listIn(model, list).entries())
      link(`${list}[${index}].${key}`, member(item, key), target)

  const stated = countIn(buffers[0], 'byteLength')
  const isOwn = member(buffers[0], 'uri') === undefined && member(buffers[0], 'extensions') === undefined
  if (isOwn && stated > (binary?.length ?? 0))
    d.error(
      'buffer',
      binary ?? json,
      `The first buffer has ${plural(stated, 'byte')}, which the binary chunk does not hold.`,
    )
  for (const [index, view] of views.entries()) {
    const buffer = buffers[countIn(view, 'buffer')]
    if (
      buffer &&
      !(countIn(view, 'byteOffset', 0) + countIn(view, 'byteLength') <= countIn(buffer, 'byteLength'))
    )
      d.error('view', json, `bufferViews[${index}] does not fit its buffer.`)
  }
  const layouts = accessors.map((accessor, index) => {
    const layout = layoutOf(model, accessor)
    if (!layout || !views[layout.view]) return undefined
    if (reachOf(layout) <= countIn(views[layout.view], 'byteLength')) return layout
    return void d.error('accessor', json, `accessors[${index}] does not fit its buffer view.`)
  })
  const checked = new Set<string>()
  for (const [index, mesh] of listIn(model, 'meshes').entries())
    for (const primitive of listIn(mesh, 'primitives')) {
      const attributes = member(primitive, 'attributes')
      link(
        `meshes[${index}]`,
        [...Object.values(attributes ?? {}), member(primitive, 'indices') ?? []].flat(),
        'accessors',
      )
      link(`meshes[${index}]`, member(primitive, 'material'), 'materials')
      const vertices = countIn(accessors[countIn(attributes, 'POSITION')], 'count')
      const indices = countIn(primitive, 'indices')
      const layout = layouts[indices]
      const view = layout && viewRange(model, layout.view, binary)
      if (!view || checked.has(`${indices} ${vertices}`)) continue
      checked.add(`${indices} ${vertices}`)
      checkIndices(d, layout, view, vertices)
    }
}
