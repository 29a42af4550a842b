import { ref, shallowRef } from 'vue'
import { perView } from '../../app/document'
import type { Mark } from '../../app/features'

/** The bytes that an entry in the focused field would replace. */
export const focusedValueOf = perView(() => shallowRef<Mark | null>(null))

/** Asks the panel to take the keyboard, once it is there. */
export const focusWanted = ref(false)
