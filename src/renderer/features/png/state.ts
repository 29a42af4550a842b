import { ref } from 'vue'

/** Whether the picture stands in for the grid and the side panes. */
export const enlarged = ref(false)
