import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

export function makeScratch() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'bytescope-test-')))
  return {
    folder,
    path: (name: string) => join(folder, name),
    file(name: string, bytes: Uint8Array | string) {
      writeFileSync(join(folder, name), bytes)
      return join(folder, name)
    },
    remove: () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }),
  }
}

export type Scratch = ReturnType<typeof makeScratch>
