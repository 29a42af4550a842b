import { plural, printable } from '@shared/display'
import { between } from '@shared/range'
import { indexedList, once, type Field } from '../../structure/field-list'

const isBlank = (byte: number): boolean => byte <= 0x20
const isCloser = (byte: number): boolean => byte === 0x5d || byte === 0x7d

/** Where the value that starts at `start` ends. */
function valueEnd(bytes: Buffer, start: number): number {
  for (let at = start, depth = 0; at < bytes.length; at++) {
    const byte = bytes[at]
    if (depth === 0 && at > start && (isBlank(byte) || isCloser(byte) || byte === 0x2c || byte === 0x3a))
      return at
    if (byte === 0x22)
      for (at++; at < bytes.length && bytes[at] !== 0x22; at++) at += bytes[at] === 0x5c ? 1 : 0
    else if (byte === 0x5b || byte === 0x7b) depth++
    else if (isCloser(byte)) depth--
  }
  return bytes.length
}

/** Where the next key or value starts, or the container ends. */
function nextStart(bytes: Buffer, at: number): number {
  while (isBlank(bytes[at]) || bytes[at] === 0x2c || bytes[at] === 0x3a) at++
  return at
}

/** The tree of valid JSON, whose `bytes` lie at `base` in the file. A member's field starts with its key. */
export function jsonFacts(bytes: Buffer, base: number, from = 0): Partial<Field> {
  const start = nextStart(bytes, from)
  const isArray = bytes[start] === 0x5b
  if (!isArray && bytes[start] !== 0x7b) {
    const raw: unknown = JSON.parse(bytes.toString('utf8', start, valueEnd(bytes, start)))
    const value = printable(String(raw).slice(0, 512))
    return typeof raw === 'number' || typeof raw === 'string' ? { type: typeof raw, value, raw } : { value }
  }
  const starts: number[] = []
  for (let at = nextStart(bytes, start + 1); !isCloser(bytes[at]); at = nextStart(bytes, valueEnd(bytes, at)))
    starts.push(at)
  const step = isArray ? 1 : 2
  const count = starts.length / step
  function fieldAt(index: number): Field {
    const [first, value] = [starts[step * index], starts[step * index + step - 1]]
    const name = isArray ? String(index) : jsonFacts(bytes, base, first).value || '""'
    return { name, ...between(base + first, base + valueEnd(bytes, value)), ...jsonFacts(bytes, base, value) }
  }
  const children = once(() => indexedList(count, (index) => base + starts[step * index], fieldAt))
  return { value: plural(count, isArray ? 'item' : 'member'), ...(count > 0 && { children, isArray }) }
}
