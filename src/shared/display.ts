export const hexDigits = (value: number | bigint, width = 0): string =>
  value.toString(16).toUpperCase().padStart(width, '0')

export const formatOffset = (offset: number | bigint): string => `0x${hexDigits(offset)}`

const hexPairs = Array.from({ length: 256 }, (_, byte) => hexDigits(byte, 2))

export const hexBytes = (bytes: Uint8Array): string =>
  bytes.reduce((text, byte) => (text ? `${text} ${hexPairs[byte]}` : hexPairs[byte]), '')

/** Groups digits by hand, since the first use of Intl costs a visible part of start-up. */
export const formatCount = (count: number | bigint): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',')

export const plural = (count: number, noun: string, many = `${noun}s`): string =>
  `${formatCount(count)} ${count === 1 ? noun : many}`

const sizeUnits = ['KiB', 'MiB', 'GiB', 'TiB', 'PiB']

export function formatSize(size: number): string {
  if (size < 1024) return plural(size, 'byte')
  let value = size / 1024
  let unit = 0
  for (; value >= 1023.95 && unit < sizeUnits.length - 1; unit++) value /= 1024
  return `${Number(value.toFixed(1))} ${sizeUnits[unit]}`
}

/** Escapes control and bidirectional characters, so that a file's text cannot steer a terminal or a layout. */
export const printable = (text: string): string =>
  text.replace(/[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu, (character) => {
    const code = character.charCodeAt(0)
    return code < 0x100 ? `\\x${hexDigits(code, 2)}` : `\\u${hexDigits(code, 4)}`
  })

/** JSON that is also safe on a terminal: it leaves no control or bidirectional character raw. */
export const toJson = (value: unknown): string =>
  JSON.stringify(value).replace(
    /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
