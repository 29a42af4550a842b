import { computed, type ComputedRef } from 'vue'
import { errorMessage } from '@shared/errors'

/** The result of what the user is typing, or why it has none. Both are unset while `evaluate` gives undefined. */
export const useEvaluated = <Value>(
  evaluate: () => Value | undefined,
): ComputedRef<{ value?: Value; error?: string }> =>
  computed(() => {
    try {
      return { value: evaluate() }
    } catch (error) {
      return { error: errorMessage(error) }
    }
  })
