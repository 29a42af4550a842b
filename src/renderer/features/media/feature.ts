import { defineAsyncComponent } from 'vue'
import { isMediaType } from '@shared/media'
import type { Feature } from '../../app/features'

const MediaPreview = defineAsyncComponent(() => import('./MediaPreview.vue'))

export default (): Feature => ({
  // A forced PNG or STL parser brings its own preview.
  previews: [
    {
      accepts: ({ mime, parser }) => isMediaType(mime) && parser !== 'png' && parser !== 'stl',
      component: MediaPreview,
    },
  ],
})
