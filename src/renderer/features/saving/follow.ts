import { watch } from 'vue'
import type { OpenDocument } from '../../app/document'

/** Keeps the end of a followed file in view. A view that is scrolled away from the end stays where it is. */
export function keepEndInView(document: OpenDocument): void {
  watch(
    () => [document.tab.disk?.following ?? false, document.size] as const,
    ([following, size], [wasFollowing, oldSize]) => {
      if (!following) return
      if (!wasFollowing) return document.view.goTo(size)
      if (document.tab.dirty || size === oldSize) return
      for (const view of document.views) {
        if (view.topOffset + view.visibleLength <= oldSize) continue
        if (!view.selection && view.cursor >= oldSize) view.place(size)
        // The grid takes this for its last page.
        view.topOffset = size
      }
    },
  )
}
