import { described, type Format } from '../../structure/format'
import { hasSignature } from '../../structure/probe'

const wasm: Format = {
  id: 'wasm',
  label: 'WebAssembly module',
  extensions: ['wasm'],
  unverified: 'its instructions and data',
  detect({ head }) {
    if (!hasSignature(head, '\0asm')) return null
    return {
      name: 'WebAssembly module',
      mime: 'application/wasm',
      extension: 'wasm',
      evidence: 'Starts with a zero and "asm"',
      confidence: 'certain',
    }
  },
  ...described(async () => (await import('./wasm')).decodeWasm),
}

export default wasm
