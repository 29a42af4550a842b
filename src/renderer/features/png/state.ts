import { ref } from 'vue'
import { useInspection } from '../../app/inspection'

/** Whether the picture stands in for the grid and the side panes. */
export const enlarged = ref(false)

export const isPng = (): boolean => useInspection().identity?.parser === 'png'
