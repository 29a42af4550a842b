/** Undoes a filter over a block's data, piece by piece. It may hold a few bytes back until the last, empty piece. */
export type Unfilter = (bytes: Uint8Array, isLast: boolean) => Uint8Array

export const lzma2Id = 0x21
export const filterNames: Record<number, string> = {
  3: 'Delta',
  4: 'x86',
  5: 'PowerPC',
  6: 'IA-64',
  7: 'ARM',
  8: 'ARM Thumb',
  9: 'SPARC',
  10: 'ARM64',
  11: 'RISC-V',
  [lzma2Id]: 'LZMA2',
}

function delta(distance: number): Unfilter {
  const recent = new Uint8Array(distance)
  let at = 0
  return (bytes) =>
    Uint8Array.from(bytes).map((byte) => {
      at = (at + 1) % distance
      return (recent[at] += byte)
    })
}

const isSignByte = (byte: number): boolean => byte === 0 || byte === 0xff

/** The targets of calls and jumps were made absolute, unless an opcode just before made that ambiguous. */
function x86(start: number): Unfilter {
  let held = Buffer.alloc(0)
  let position = start
  let lastOpcode = -Infinity
  /** Which of the three bytes before were opcodes that were left alone. */
  let recent = 0
  return (piece, isLast) => {
    const bytes = Buffer.concat([held, piece])
    let at = 0
    for (; at + 4 < bytes.length; at++) {
      if ((bytes[at] & 0xfe) !== 0xe8) continue
      const gap = position + at - lastOpcode
      lastOpcode = position + at
      recent = gap > 3 ? 0 : (recent << (gap - 1)) & 7
      const back = 32 - Math.clz32(recent)
      const isAmbiguous = recent !== 0 && ((recent & (recent - 1)) !== 0 || isSignByte(bytes[at + 4 - back]))
      if (isAmbiguous || !isSignByte(bytes[at + 4])) {
        recent = 2 * recent + 1
        continue
      }
      const next = position + at + 5
      let target = (bytes.readInt32LE(at + 1) - next) | 0
      if (recent !== 0 && isSignByte((target >>> (24 - 8 * back)) & 0xff))
        target = ((target ^ (2 ** (32 - 8 * back) - 1)) - next) | 0
      bytes.writeInt32LE((target << 7) >> 7, at + 1)
      at += 4
    }
    if (isLast) return bytes
    held = bytes.subarray(at)
    position += at
    return bytes.subarray(0, at)
  }
}

/** Undefined for a filter that is not decoded here. */
export function unfilterFor(id: number, properties: Buffer): Unfilter | undefined {
  if (id === 3 && properties.length === 1) return delta(properties[0] + 1)
  if (id === 4) return x86(properties.length === 4 ? properties.readUInt32LE() : 0)
  return undefined
}
