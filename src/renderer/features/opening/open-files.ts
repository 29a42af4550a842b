import { transferLimit } from '@shared/bridge/contract'
import { openData, supplyData } from '@shared/bridge/opening'
import { call } from '../../app/bridge'
import { runTask } from '../../app/tasks'

let nextKey = 1

async function openAsUntitled(file: File): Promise<void> {
  const key = nextKey++
  const controller = new AbortController()
  const announced = { key, name: file.name || 'Untitled', size: file.size }
  const opened = runTask(`Reading ${announced.name}`, openData, announced, { signal: controller.signal })
  const supply = async (): Promise<void> => {
    for (let offset = 0; offset < file.size; offset += transferLimit) {
      const bytes = new Uint8Array(await file.slice(offset, offset + transferLimit).arrayBuffer())
      await call(supplyData, { key, bytes }, { signal: controller.signal })
    }
  }
  // Whichever fails first stops the other.
  await Promise.all([opened, supply()]).finally(() => controller.abort())
}

/** Opens dropped or pasted files. Those with no path, such as an image from a browser, become untitled documents. */
async function openFiles(files: File[]): Promise<void> {
  for (const index of window.bytescope.openDropped(files)) await openAsUntitled(files[index])
}

/** Opens the files of a drop or a paste, or else its text. */
export function openTransfer(data: DataTransfer, textName: string): Promise<void> {
  if (data.files.length > 0) return openFiles([...data.files])
  const text = data.getData('text/plain')
  return openFiles(text ? [new File([text], textName)] : [])
}
