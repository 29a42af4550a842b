import { isUtf8 } from 'node:buffer'
import { readFileSync } from 'node:fs'

// Node gives U+FFFD for each byte of an argument that is not UTF-8, which would name another file or pattern. Here
// such a byte is kept as a lone surrogate, from U+DC80 to U+DCFF.

const surrogateBase = 0xdc00
const sequences = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g

function decodeSequence(sequence: string): string {
  const bytes = Buffer.from(sequence, 'latin1')
  return isUtf8(bytes)
    ? bytes.toString()
    : String.fromCharCode(...Array.from(bytes, (byte) => surrogateBase + byte))
}

/** Gives `args`, which end the command line, their lost bytes back. Only Linux tells them. */
export function withRawBytes(args: string[]): string[] {
  if (process.platform !== 'linux' || !args.some((argument) => argument.includes('\ufffd'))) return args
  let given: string[]
  try {
    given = readFileSync('/proc/self/cmdline', 'latin1').split('\0').slice(0, -1)
  } catch {
    return args
  }
  return args.map((argument, index) => {
    const raw = given.at(index - args.length) ?? ''
    return Buffer.from(raw, 'latin1').toString() === argument
      ? raw.replace(sequences, decodeSequence)
      : argument
  })
}

export const hasRawBytes = (argument: string): boolean => /\p{Cs}/u.test(argument)

export const rawBytesOf = (argument: string): Buffer =>
  Buffer.concat(
    Array.from(argument, (character) =>
      hasRawBytes(character) ? Buffer.of(character.charCodeAt(0) - surrogateBase) : Buffer.from(character),
    ),
  )
