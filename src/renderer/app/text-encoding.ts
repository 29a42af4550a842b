import { computed, type ComputedRef } from 'vue'
import { useWorkspace } from './workspace'

/** The encoding of the active document's text column: the user's choice, or else the file's own. */
export function useTextEncoding(): ComputedRef<string> {
  const workspace = useWorkspace()
  return computed(
    () => workspace.view?.encoding ?? workspace.tab?.charset ?? workspace.view?.detectedEncoding ?? 'ascii',
  )
}
