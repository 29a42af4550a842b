import { computed, ref } from 'vue'
import type { MeshSummary } from '@shared/mesh'
import { perDocument, type OpenDocument } from '../../app/document'
import { inspectionOf } from '../../app/inspection'

export const isStl = (document: OpenDocument): boolean => inspectionOf(document).identity?.parser === 'stl'

/** Whether a document shows its model across the window. */
export const enlargedOf = perDocument((document) => {
  const isWanted = ref(false)
  return computed({ get: () => isWanted.value && isStl(document), set: (value) => (isWanted.value = value) })
})

export function meshSummary(document: OpenDocument): MeshSummary | null {
  const { report } = inspectionOf(document)
  return report?.identity.parser === 'stl' ? (report.summary as MeshSummary) : null
}

/** Only a closed surface whose triangles agree on the outside encloses something. */
export const hasVolume = ({ watertight, misorientedEdges }: MeshSummary): boolean =>
  watertight !== false && !misorientedEdges

/** Six digits are all that a float32 can vouch for. */
export function figure(value: number, digits = 6): string {
  const rounded = Number(value.toPrecision(Math.abs(value) < 10 ** digits ? digits : 6))
  const isPlain = rounded === 0 || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e9)
  return isPlain ? rounded.toLocaleString('en-US', { maximumSignificantDigits: 6 }) : rounded.toExponential()
}

export const sizeText = (size: number[], digits?: number): string =>
  size.map((side) => figure(side, digits)).join(' × ')
