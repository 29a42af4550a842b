import { formatCount } from '@shared/display'
import { UserError } from '@shared/errors'
import { noColour } from '@shared/mesh'
import { chunksSync, type ByteSource } from '../../../bytes/byte-source'
import type { Sink } from '../../../bytes/sink'
import { stage, type Control } from '../../../jobs/job'
import { colourText, colourReader } from '../binary/colour'
import { countLimit, headerSize, recordSize, recordsStart, withoutSolid } from '../binary/records'
import { layoutOf, mostTriangles, readTriangles } from '../layout'
import { VertexTable } from '../mesh/vertex-table'
import { batchCapacity } from '../batch'
import { floatsPerTriangle } from '../triangle'
import { noteLeftOver, readSolids } from './solids'
import { TextWriter } from './text-writer'

export interface MeshExport {
  source: ByteSource
  sink: Sink
  control: Control
  note(text: string): void
}

function binaryStart(header: Buffer, triangles: number): Buffer {
  if (triangles > countLimit)
    throw new UserError(`A binary STL can hold at most ${formatCount(countLimit)} triangles.`)
  const start = Buffer.alloc(recordsStart)
  withoutSolid(header).copy(start)
  start.writeUInt32LE(triangles, headerSize)
  return start
}

export function writeBinaryStl({ source, sink, control, note }: MeshExport): void {
  const layout = layoutOf(source)
  if (layout.encoding === 'binary') {
    sink.write(binaryStart(layout.header, layout.triangles))
    for (const chunk of chunksSync(source, { offset: recordsStart, length: layout.triangles * recordSize })) {
      control.progress(chunk.offset, source.size)
      sink.write(chunk.bytes)
    }
    return noteLeftOver(source, layout, note)
  }

  // The count comes first and the output may be a pipe, so the text is read twice.
  let [name, solids, triangles] = ['', 0, 0]
  const onSolid = (next: string): void => {
    name ||= next
    solids++
  }
  for (const { count } of readSolids(source, layout, stage(control, 0, 2), { onSolid, note }))
    triangles += count
  if (solids > 1) note(`A binary STL has one solid, so ${formatCount(solids)} were merged.`)
  const header = Buffer.alloc(headerSize)
  // These tags would give the model a colour.
  header.write(name.replace(/(COLOR|MATERIAL)=/g, '$1 '))
  sink.write(binaryStart(header, triangles))
  const records = new DataView(new ArrayBuffer(batchCapacity * recordSize))
  for (const { bits, count } of readTriangles(source, layout, stage(control, 1, 2))) {
    for (let index = 0; index < count; index++)
      for (let float = 0; float < floatsPerTriangle; float++)
        records.setInt32(index * recordSize + 4 * float, bits[index * floatsPerTriangle + float], true)
    sink.write(new Uint8Array(records.buffer, 0, count * recordSize))
  }
}

export function writeAsciiStl({ source, sink, control, note }: MeshExport): void {
  const writer = new TextWriter(sink)
  let open: string | null = null
  const switchSolid = (name: string | null): void => {
    if (open !== null) writer.text(`${`endsolid ${open}`.trimEnd()}\n`)
    if (name !== null) writer.text(`${`solid ${name}`.trimEnd()}\n`)
    open = name
  }
  for (const { bits, count } of readSolids(source, layoutOf(source), control, {
    onSolid: switchSolid,
    note,
    dropsAttributes: true,
  })) {
    for (let at = 0; at < count * floatsPerTriangle; at += floatsPerTriangle) {
      writer.put('  facet normal')
      writer.putFloats(bits, at, 3, ' ')
      writer.put('\n    outer loop')
      for (let vertex = 3; vertex < floatsPerTriangle; vertex += 3) {
        writer.put('\n      vertex')
        writer.putFloats(bits, at + vertex, 3, ' ')
      }
      writer.put('\n    endloop\n  endfacet\n')
    }
  }
  switchSolid(null)
  writer.flush()
}

/** So many vertices are remembered, in under 200 MiB. After that welding starts afresh, and a few are repeated. */
const objVertexLimit = 10_000_000

export function writeObj({ source, sink, control, note }: MeshExport, vertexLimit = objVertexLimit): void {
  const layout = layoutOf(source)
  const writer = new TextWriter(sink)
  const table = new VertexTable({ capacity: Math.min(vertexLimit, 3 * mostTriangles(source, layout)) })
  const { corners } = table
  let solids = 0
  let firstNumber = 1
  const onSolid = (name: string): void => writer.text(`o ${name || `solid_${solids++}`}\n`)
  for (const batch of readSolids(source, layout, control, { onSolid, note, dropsAttributes: true })) {
    if (!table.hasRoomFor(batch)) {
      firstNumber += table.count
      table.clear()
    }
    const known = table.count
    table.weld(batch)
    for (let vertex = known; vertex < table.count; vertex++) {
      writer.put('v')
      writer.putFloats(table.bits, 3 * vertex, 3, ' ')
      writer.put('\n')
    }
    for (let at = 0; at < 3 * batch.count; at += 3)
      writer.put(
        `f ${firstNumber + corners[at]} ${firstNumber + corners[at + 1]} ${firstNumber + corners[at + 2]}\n`,
      )
  }
  writer.flush()
}

export function writeCsv({ source, sink, control, note }: MeshExport): void {
  const layout = layoutOf(source)
  const writer = new TextWriter(sink)
  const colourOf = colourReader(layout)
  let solid = -1
  writer.put('triangle,solid,offset,nx,ny,nz,x1,y1,z1,x2,y2,z2,x3,y3,z3,attribute,colour\n')
  for (const { bits, count, first, offsets, attributes } of readSolids(source, layout, control, {
    onSolid: () => solid++,
    note,
  })) {
    for (let index = 0; index < count; index++) {
      const colour = colourOf(attributes[index])
      writer.put(`${first + index},${solid},${offsets[index]}`)
      writer.putFloats(bits, index * floatsPerTriangle, floatsPerTriangle, ',')
      writer.put(`,${attributes[index]},${colour === noColour ? '' : colourText(colour)}\n`)
    }
  }
  writer.flush()
}
