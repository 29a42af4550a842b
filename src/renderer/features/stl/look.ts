import { reactive } from 'vue'
import type { EdgeFault } from '@shared/mesh'
import { useSetting } from '../../app/settings'

export const look = reactive({
  wireframe: useSetting<boolean>('stl.wireframe', false),
  colours: useSetting<boolean>('stl.colours', true),
  axes: useSetting<boolean>('stl.axes', true),
  edges: useSetting<boolean>('stl.edges', true),
})

export type Look = typeof look

export const axisTokens = ['--hue-6', '--hue-2', '--hue-1']

export const edgeTokens: Record<EdgeFault, string> = {
  openEdges: '--error',
  nonManifoldEdges: '--hue-3',
  misorientedEdges: '--hue-5',
}
