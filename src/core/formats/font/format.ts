import { described, type Detection, type Format } from '../../structure/format'
import { hasSignature } from '../../structure/probe'

function kindOf(head: Buffer): Pick<Detection, 'name' | 'mime' | 'extension'> | null {
  if (hasSignature(head, 'ttcf\0'))
    return { name: 'Font collection', mime: 'font/collection', extension: 'ttc' }
  if (hasSignature(head, 'OTTO\0')) return { name: 'OpenType font', mime: 'font/otf', extension: 'otf' }
  if (head.length < 44 || !(hasSignature(head, '\0\x01\0\0\0') || hasSignature(head, 'true\0'))) return null
  const hasTables = [12, 28].every((at) => /^[a-z][\w/ ]{3}$/i.test(head.toString('latin1', at, at + 4)))
  return hasTables && head[5] >= 2 ? { name: 'TrueType font', mime: 'font/ttf', extension: 'ttf' } : null
}

const font: Format = {
  id: 'font',
  label: 'TrueType or OpenType font',
  extensions: ['ttf', 'otf', 'ttc'],
  unverified: 'its outlines and layout rules',
  detect({ head }) {
    const kind = kindOf(head)
    return kind && { ...kind, evidence: "A font's version, then its directory", confidence: 'certain' }
  },
  ...described(async () => (await import('./font')).decodeFont),
}

export default font
