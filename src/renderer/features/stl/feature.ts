import { defineAsyncComponent } from 'vue'
import type { OpenDocument } from '../../app/document'
import type { Feature } from '../../app/features'
import { inspectionOf } from '../../app/inspection'
import { useWorkspace } from '../../app/workspace'
import { enlargedOf, isStl, meshSummary } from './state'

const MeshPreview = defineAsyncComponent(() => import('./MeshPreview.vue'))
const LargeMeshView = defineAsyncComponent(() => import('./LargeMeshView.vue'))

const focused = (): OpenDocument => useWorkspace().active().view.document
const ofFocused = (test: (document: OpenDocument) => unknown) => (): boolean =>
  useWorkspace().view !== null && Boolean(test(focused()))

export default (): Feature => ({
  previews: [{ accepts: ({ parser }) => parser === 'stl', component: MeshPreview }],
  takeover: ({ document }) => (enlargedOf(document).value ? LargeMeshView : null),
  commands: [
    {
      id: 'stl.enlarge',
      label: 'Large 3D View',
      shortcut: 'CmdOrCtrl+Shift+M',
      menu: { name: 'Tools', order: 400 },
      enabled: ofFocused(isStl),
      checked: ofFocused((document) => enlargedOf(document).value),
      run: () => (enlargedOf(focused()).value = !enlargedOf(focused()).value),
    },
    {
      id: 'stl.recomputeNormals',
      label: 'Recompute STL Normals',
      menu: { name: 'Tools', order: 410 },
      edits: true,
      enabled: ofFocused((document) => meshSummary(document)?.triangles),
      run: () =>
        inspectionOf(focused()).performOnFile({
          kind: 'change',
          label: 'Recompute Normals',
          change: { owner: 'stl', name: 'recomputeNormals' },
        }),
    },
  ],
})
