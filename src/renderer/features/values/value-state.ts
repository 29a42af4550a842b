import { ref, shallowRef, type WritableComputedRef } from 'vue'
import type { ByteOrder } from '@shared/values/numbers'
import type { Mark } from '../../app/features'
import { useSetting } from '../../app/settings'

/** Shared by the values and the typed array, so that the two never disagree. */
export const useByteOrder = (): WritableComputedRef<ByteOrder> =>
  useSetting<ByteOrder>('values.byteOrder', 'little')

/** The bytes that an entry in the focused field would replace. */
export const focusedValue = shallowRef<Mark | null>(null)

/** Asks the panel to take the keyboard, once it is there. */
export const focusWanted = ref(false)
