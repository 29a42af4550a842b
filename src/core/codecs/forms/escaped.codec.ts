import type { Codec } from '../codec'
import { escapedReader } from '../readers/escaped'
import { hexValue } from '../readers/hex-digits'
import { blocks } from '../streams/blocks'
import { ByteWriter } from '../../bytes/sink'
import { hexPair } from '../streams/cells'
import { code } from '../streams/scanner'

const named: Record<string, string> = { '\t': '\\t', '\n': '\\n', '\r': '\\r', '"': '\\"', '\\': '\\\\' }
const inHex = Array.from({ length: 256 }, (_, byte) => Buffer.from(`\\x${hexPair(byte)}`))
const spellings = inHex.map((hex, byte) => {
  const character = String.fromCharCode(byte)
  return named[character] || /[ -~]/.test(character) ? Buffer.from(named[character] ?? character) : hex
})

export default {
  id: 'escaped',
  label: 'Escaped string',
  group: 'Source code',
  order: 200,
  extension: 'txt',
  reader: escapedReader,
  encode(source, sink, control, { blockSize }) {
    const out = new ByteWriter(sink)
    let previous = spellings[code(' ')]
    out.text('"')
    for (const { bytes } of blocks(source, control, blockSize)) {
      for (let index = 0; index < bytes.length; index++) {
        const byte = bytes[index]
        // C would take a hex digit into the escape before it, and "??" for the start of a trigraph.
        const misleads =
          previous.length === 4 ? hexValue(byte) >= 0 : byte === code('?') && previous[0] === byte
        previous = misleads ? inHex[byte] : spellings[byte]
        for (let at = 0; at < previous.length; at++) out.byte(previous[at])
      }
    }
    out.text('"')
    out.flush()
  },
} satisfies Codec
