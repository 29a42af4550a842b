import { readBytesSync, type ByteSource } from '../bytes/byte-source'
import type { Probe } from './format'

export const probeSize = 64 * 1024

export function probeOf(source: ByteSource): Probe {
  const { size } = source
  const head = readBytesSync(source, 0, probeSize)
  return { head, tail: size <= probeSize ? head : readBytesSync(source, size - probeSize, probeSize), size }
}

/** Whether `bytes` hold `signature`, a Latin-1 string, at `offset`. */
export function hasSignature(bytes: Uint8Array, signature: string, offset = 0): boolean {
  for (let index = 0; index < signature.length; index++) {
    if (bytes[offset + index] !== signature.charCodeAt(index)) return false
  }
  return true
}
