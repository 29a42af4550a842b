import { Content } from '@core/bytes/content'
import { MemorySink } from '@core/bytes/sink'
import { codecById } from '@core/codecs/registry'
import { planChange } from '@core/structure/changes/changes'
import { checkStl } from '@core/formats/stl/check'
import { stlFields } from '@core/formats/stl/fields'
import format from '@core/formats/stl/format'
import { layoutOf, readTriangles } from '@core/formats/stl/layout'
import { fieldEdit } from '@core/structure/tree/tree'
import { walk } from '@core/structure/tree/tree-queries'
import { unsupervised } from '@core/jobs/job'
import type { MeshSummary } from '@shared/mesh'
import type { Operation } from '@shared/structure'
import type { Triangle } from '../../support/stl'
import { bytesOf } from '../../support/unit'

type Input = Uint8Array | string

export const contentOf = (input: Input) => Content.fromBytes(Buffer.from(input))

export function check(input: Input) {
  const report = checkStl(contentOf(input), unsupervised)
  const messages = report.problems.map(({ message }) => message)
  return { ...report, summary: report.summary as MeshSummary, messages }
}

export function detect(input: Input) {
  const bytes = Buffer.from(input)
  return format.detect({ head: bytes.subarray(0, 65536), tail: bytes.subarray(-65536), size: bytes.length })
}

/** Nine coordinates for each triangle that is read. */
export function verticesIn(input: Input) {
  const source = contentOf(input)
  const triangles: number[][] = []
  for (const { floats, count } of readTriangles(source, layoutOf(source), unsupervised))
    for (let index = 0; index < count; index++)
      triangles.push([...floats.subarray(12 * index + 3, 12 * index + 12)])
  return triangles
}

export const verticesOf = (triangles: Triangle[]) =>
  triangles.map(({ vertices }) => vertices.flat().map(Math.fround))

export const treeOf = (input: Input) => stlFields(contentOf(input), unsupervised)

export const fieldsOf = (input: Input) => [...walk(treeOf(input))]

export async function edited(input: Input, path: number[], text: string) {
  const source = contentOf(input)
  return bytesOf(source.splice(await fieldEdit({ source, parser: 'stl' }, path, text)))
}

export async function changed(input: Input, operation: Operation) {
  const source = contentOf(input)
  return bytesOf(source.splice(await planChange(source, operation)))
}

export async function exported(input: Input, form: string, notes: string[] = []) {
  const sink = new MemorySink()
  await codecById(form).encode(contentOf(input), sink, unsupervised, {
    note: (text: string) => notes.push(text),
  } as never)
  return sink.bytes()
}
