import { close } from 'node:fs'

// Undo history, slices, the clipboard and jobs all share backings, and only the collector knows when the last is gone.
const closer = new FinalizationRegistry<number>((fd) => close(fd, () => undefined))
let collect: (() => void) | undefined

export function closeWhenUnused(owner: object, fd: number): void {
  closer.register(owner, fd)
}

/** Closes now, and not at some later collection, every file that nothing can reach. */
export async function closeUnusedFiles(): Promise<void> {
  if (!collect) {
    const [v8, vm] = await Promise.all([import('node:v8'), import('node:vm')])
    v8.setFlagsFromString('--expose-gc')
    collect = vm.runInNewContext('gc') as () => void
  }
  // Whatever the present task has touched counts as alive until it ends.
  await new Promise((resolve) => setImmediate(resolve))
  collect()
  await new Promise((resolve) => setTimeout(resolve, 10))
}
