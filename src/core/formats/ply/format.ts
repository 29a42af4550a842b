import { isAscii, isUtf8 } from 'node:buffer'
import { described, type Format } from '../../structure/format'

const ply: Format = {
  id: 'ply',
  label: 'PLY model',
  extensions: ['ply'],
  unverified: 'its coordinates and other values',
  detect({ head }) {
    const start = /^ply *[\r\n]+(?:comment.*[\r\n]+)*format +(ascii|binary_(?:little|big)_endian) /
    const form = start.exec(head.toString('latin1', 0, 1024))?.[1]
    if (!form) return null
    const found = { name: 'PLY model', extension: 'ply', evidence: `Starts with "ply" and "format ${form}"` }
    if (form !== 'ascii') return { ...found, mime: 'application/octet-stream', confidence: 'certain' }
    const encoding = isAscii(head) ? 'ascii' : isUtf8(head) ? 'utf-8' : 'windows-1252'
    return { ...found, mime: 'text/plain', encoding, confidence: 'certain' }
  },
  ...described(async () => (await import('./ply')).decodePly),
}

export default ply
