import * as v from 'valibot'
import type { Fault, FaultPlaces, MeshPiece, MeshTotals, PlacedTriangle } from '../mesh'
import { defineCall, idSchema, offsetSchema, textSchema } from './contract'

/** Streams the mesh. A piece whose key is among the `known` ones comes as that key alone. */
export const loadMesh = defineCall<MeshTotals, MeshPiece | string>()('stl.mesh', {
  id: idSchema,
  known: v.pipe(v.array(textSchema(64)), v.maxLength(1024)),
})

export const findFaults = defineCall<Partial<Record<Fault, FaultPlaces>>>()('stl.faults', { id: idSchema })

export const findTriangle = defineCall<PlacedTriangle | null>()('stl.triangle', {
  id: idSchema,
  by: v.picklist(['byIndex', 'byOffset']),
  value: offsetSchema,
})
