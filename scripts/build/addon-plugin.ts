import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import type { Plugin } from 'vite'

const require = createRequire(import.meta.url)

/** The binary that the package picks for this system, if it has one. */
function findBinary(): string | undefined {
  try {
    require('@napi-rs/xattr')
  } catch {
    return undefined
  }
  return Object.keys(require.cache).find((path) => /xattr\.[\w-]+\.node$/.test(path))
}

/** A native addon cannot be bundled, so it goes beside the bundle, where `core/files/attributes.ts` looks for it. */
export const addonPlugin = (): Plugin => ({
  name: 'addon',
  generateBundle() {
    const binary = findBinary()
    const notice = readFileSync(require.resolve('@napi-rs/xattr/LICENSE'), 'utf8')
    this.emitFile({ type: 'asset', fileName: 'xattr.LICENSE', source: `## @napi-rs/xattr\n\n${notice}` })
    const fileName = `xattr.${process.platform}-${process.arch}.node`
    if (binary) this.emitFile({ type: 'asset', fileName, source: readFileSync(binary) })
  },
})
