import { defineAsyncComponent } from 'vue'
import { always } from '../../app/commands'
import type { Command, Feature } from '../../app/features'
import { mapModes, useMapMode, type MapMode } from './map-mode'

export default (): Feature => {
  const mode = useMapMode()
  return {
    commands: (Object.keys(mapModes) as MapMode[]).map((choice, index): Command => ({
      id: `map.${choice}`,
      label: mapModes[choice],
      menu: { name: 'View', order: 290 + index, submenu: 'File Map' },
      enabled: always,
      checked: () => mode.value === choice,
      run: () => (mode.value = choice),
    })),
    bottomPanels: [
      {
        id: 'entropy',
        title: 'Entropy',
        order: 40,
        component: defineAsyncComponent(() => import('./EntropyPanel.vue')),
      },
    ],
    slots: { gridAside: defineAsyncComponent(() => import('./FileMap.vue')) },
  }
}
