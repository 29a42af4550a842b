import { computed, reactive } from 'vue'
import { clamp } from '@shared/range'
import { useSetting } from '../app/settings'

export const rowLengthChoices = [8, 16, 24, 32, 48, 64]
export const groupChoices = [1, 2, 4, 8]
export const defaultFontSize = 13

const storedFontSize = useSetting<number>('grid.fontSize', defaultFontSize)

export const preferences = reactive({
  /** 0 fits the row to the window. */
  bytesPerRow: useSetting<number>('grid.bytesPerRow', 0),
  group: useSetting<number>('grid.group', 1),
  decimalOffsets: useSetting<boolean>('grid.decimalOffsets', false),
  colouring: useSetting<'field' | 'class' | 'none'>('grid.colouring', 'field'),
  fontSize: computed({
    get: () => clamp(storedFontSize.value, 9, 32),
    set: (size) => (storedFontSize.value = clamp(size, 9, 32)),
  }),
})
