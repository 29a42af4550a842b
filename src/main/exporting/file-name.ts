import { parse } from 'node:path'
import { hexDigits } from '@shared/display'
import { rangeEnd, type ByteRange } from '@shared/range'
import type { Tab } from '../workspace/tab'

/** Such as `logo.png.b64`, `part.obj` or `logo-21-4F0.bin`. It never suggests the document's own file. */
export function suggestName(tab: Tab, range: ByteRange, extension: string, keepsExtension: boolean): string {
  // A slice's tab is named like "logo.png [0x21:0x4F0]".
  const { name, ext } = parse(tab.name.replace(/( \[0x\w+:0x\w+\])+$/, ''))
  const isPart = range.length < tab.content.size || (tab.origin !== null && tab.path === null)
  const base = tab.origin?.absoluteOffset ?? 0
  if (isPart)
    return `${name}-${hexDigits(base + range.offset)}-${hexDigits(base + rangeEnd(range))}.${extension}`
  const suggested = `${name}${keepsExtension ? ext : ''}.${extension}`
  return suggested === tab.name && tab.path ? `${name}-export.${extension}` : suggested
}
