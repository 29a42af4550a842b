import type { TabInfo } from './bridge/workspace'
import { hexDigits } from './display'
import { rangeEnd, type ByteRange } from './range'

const reservedOnWindows = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i

/** Makes any text, such as a name found inside a file, into one harmless file name on every platform. */
export function safeFileName(text: string): string {
  const cleaned = text.replace(/[\p{Cc}\p{Bidi_Control}<>:"/\\|?*]/gu, '_').replace(/^[.\s-]+|[.\s]+$/g, '')
  // At four bytes a character, the last 60 still fit in a name, and they hold the extension.
  const name =
    [...cleaned]
      .slice(-60)
      .join('')
      .replace(/^[.\s-]+/, '') || 'untitled'
  return reservedOnWindows.test(name) ? `_${name}` : name
}

/** The name of a range's bytes: the document's own for all of it, and such as `logo-21-4F0.bin` for a part. */
export function rangeName({ name, size, origin, path }: TabInfo, range: ByteRange): string {
  if (range.length === size && (origin === null || path !== null)) return safeFileName(name)
  // A slice's tab is named like "logo.png [0x21:0x4F0]".
  const stem = name.replace(/( \[0x\w+:0x\w+\])+$/, '').replace(/(?<=.)\.\w+$/, '')
  const [start, end] = [range.offset, rangeEnd(range)].map((offset) =>
    hexDigits((origin?.absoluteOffset ?? 0) + offset),
  )
  return safeFileName(`${stem}-${start}-${end}.bin`)
}

/** Such as `part.obj`, or `logo.png.b64` for a form that `wraps` the file. It is never the document's own file. */
export function exportName(tab: TabInfo, range: ByteRange, extension: string, wraps: boolean): string {
  const name = rangeName(tab, range)
  const stem = wraps && name === tab.name ? name : name.replace(/(?<=.)\.\w+$/, '')
  return `${stem}.${extension}` === tab.name && tab.path
    ? `${stem}-export.${extension}`
    : `${stem}.${extension}`
}
