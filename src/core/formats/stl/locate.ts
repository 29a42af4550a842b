import type { PlacedTriangle } from '@shared/mesh'
import { rangeContains } from '@shared/range'
import { readBytesSync, type ByteSource } from '../../bytes/byte-source'
import type { NumberedFacet, Outline } from './ascii/outline'
import { recordFloats, recordOffset, recordSize, recordsStart } from './binary/records'
import { floatOf } from './float-text'

export interface Locator {
  byIndex(index: number): PlacedTriangle | null
  byOffset(offset: number): PlacedTriangle | null
}

export function binaryLocator(source: ByteSource, triangles: number): Locator {
  const byIndex = (index: number): PlacedTriangle | null => {
    if (index < 0 || index >= triangles) return null
    const offset = recordOffset(index)
    const vertices = recordFloats(readBytesSync(source, offset, recordSize)).slice(3)
    return { index, offset, length: recordSize, vertices }
  }
  return { byIndex, byOffset: (offset) => byIndex(Math.floor((offset - recordsStart) / recordSize)) }
}

export function asciiLocator(outline: Outline): Locator {
  const placed = (facet: NumberedFacet | undefined): PlacedTriangle | null => {
    if (!facet?.bits) return null
    const { index, offset, length, line, bits } = facet
    return { index, offset, length, line, vertices: bits.slice(3).map(floatOf) }
  }
  return {
    byIndex: (index) => placed(outline.triangle(index)),
    byOffset(offset) {
      const number = outline.facetNumberAt(offset)
      return number >= 0 && rangeContains(outline.facet(number), offset)
        ? placed(outline.facet(number))
        : null
    },
  }
}
