import { defineAsyncComponent } from 'vue'
import { isEditable } from '../../app/commands'
import type { Feature } from '../../app/features'
import { performOnFile } from '../structure/file-actions'
import { enlarged, isStl, meshSummary } from './state'

const MeshPreview = defineAsyncComponent(() => import('./MeshPreview.vue'))
const LargeMeshView = defineAsyncComponent(() => import('./LargeMeshView.vue'))

export default (): Feature => ({
  previews: [{ accepts: ({ parser }) => parser === 'stl', component: MeshPreview }],
  takeover: () => (enlarged.value ? LargeMeshView : null),
  commands: [
    {
      id: 'stl.enlarge',
      label: 'Large 3D View',
      shortcut: 'CmdOrCtrl+Shift+M',
      menu: { name: 'Tools', order: 400 },
      enabled: isStl,
      checked: () => enlarged.value,
      run: () => (enlarged.value = !enlarged.value),
    },
    {
      id: 'stl.recomputeNormals',
      label: 'Recompute STL Normals',
      menu: { name: 'Tools', order: 410 },
      enabled: () => isEditable() && Boolean(meshSummary()?.triangles),
      run: () =>
        performOnFile({
          kind: 'change',
          label: 'Recompute Normals',
          change: { owner: 'stl', name: 'recomputeNormals' },
        }),
    },
  ],
})
