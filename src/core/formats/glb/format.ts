import { described, type Format } from '../../structure/format'
import { hasSignature } from '../../structure/probe'

const glb: Format = {
  id: 'glb',
  label: 'glTF binary model',
  extensions: ['glb'],
  unverified: 'its coordinates and pictures',
  detect({ head }) {
    if (!hasSignature(head, 'glTF\x02\0\0\0')) return null
    const evidence = 'Starts with "glTF" and version 2'
    return {
      name: 'glTF binary model',
      mime: 'model/gltf-binary',
      extension: 'glb',
      evidence,
      confidence: 'certain',
    }
  },
  ...described(async () => (await import('./glb')).decodeGlb, { holdsFiles: true }),
}

export default glb
