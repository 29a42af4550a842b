import type { RangeOperation } from '@shared/bridge/operations'
import { UserError } from '@shared/errors'
import { Content, type Splice } from '../bytes/content'

export const operationLabels: Record<RangeOperation['kind'], string> = {
  fill: 'Fill',
  insert: 'Insert Bytes',
  resize: 'Resize',
  xor: 'XOR',
  and: 'AND',
  or: 'OR',
  add: 'Add',
  swap: 'Swap Byte Order',
}

/** No byte is read or stored: the new content works its bytes out as they are asked for. */
export function planOperation(source: Content, operation: RangeOperation): Splice {
  switch (operation.kind) {
    case 'fill':
      return { ...operation.range, content: Content.repeat(operation.pattern, operation.range.length) }
    case 'insert':
      return {
        offset: operation.offset,
        length: 0,
        content: Content.repeat(operation.pattern, operation.count),
      }
    case 'resize': {
      const kept = Math.min(source.size, operation.size)
      const content = Content.repeat(operation.pattern, operation.size - kept)
      return { offset: kept, length: source.size - kept, content }
    }
    case 'swap': {
      const { range, width } = operation
      if (range.length < width) throw new UserError(`Select at least ${width} bytes to swap them.`)
      const words = { offset: range.offset, length: range.length - (range.length % width) }
      return { ...words, content: source.slice(words).transform({ operator: 'swap', width }) }
    }
    default: {
      const { kind: operator, range, key } = operation
      return { ...range, content: source.slice(range).transform({ operator, key }) }
    }
  }
}
