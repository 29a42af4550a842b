import type { WritableComputedRef } from 'vue'
import { useSetting } from '../../app/settings'

export const mapModes = { entropy: 'By Entropy', class: 'By Byte Class', hidden: 'Hidden' } as const
export type MapMode = keyof typeof mapModes

export const useMapMode = (): WritableComputedRef<MapMode> => useSetting<MapMode>('map.mode', 'entropy')
