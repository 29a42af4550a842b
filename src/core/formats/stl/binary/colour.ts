import { hexDigits } from '@shared/display'
import { noColour } from '@shared/mesh'
import type { TriangleBatch } from '../batch'
import type { Layout } from '../layout'

export type Convention = 'Materialise' | 'VisCAM'

/** Colours are 0xRRGGBB. */
export interface ColourScheme {
  convention: Convention
  /** The header's colour, for triangles with none of their own. */
  objectColour: number | null
}

export const spacePadding = 0x2020
const topBit = 0x8000

/** The colours that Materialise's software keeps in the header: four bytes each, as RGBA. */
export function headerColours(header: Buffer): { name: string; offset: number }[] {
  const after = (tag: string, names: string[]): { name: string; offset: number }[] => {
    const at = header.indexOf(tag)
    return at < 0 ? [] : names.map((name, index) => ({ name, offset: at + tag.length + 4 * index }))
  }
  return [
    ...after('COLOR=', ['Object colour']),
    ...after('MATERIAL=', ['Diffuse colour', 'Specular colour', 'Ambient colour']),
  ].filter(({ offset }) => offset + 4 <= header.length)
}

export function colourScheme(header: Buffer): ColourScheme {
  const colours = headerColours(header)
  if (colours.length === 0) return { convention: 'VisCAM', objectColour: null }
  const { offset } = colours[0]
  const isClear = header.readUInt32LE(offset) === 0
  return { convention: 'Materialise', objectColour: isClear ? null : header.readUIntBE(offset, 3) }
}

const widen = (fiveBits: number): number => Math.round(((fiveBits & 31) * 255) / 31)

/**
 * A triangle's own colour, or null. Materialise keeps red in the low bits and clears the top bit for a colour.
 * VisCAM and SolidView keep blue there, and set the top bit.
 */
export function ownColour(attribute: number, convention: Convention): number | null {
  if (attribute === spacePadding || attribute >= topBit !== (convention === 'VisCAM')) return null
  const [low, green, high] = [widen(attribute), widen(attribute >> 5), widen(attribute >> 10)]
  return convention === 'VisCAM' ? (high << 16) | (green << 8) | low : (low << 16) | (green << 8) | high
}

/** Finds out whether a file has any colour, as its triangles pass. */
export class ColourSurvey {
  /** Null while no colour has been seen. */
  convention: Convention | null
  private readonly scheme: ColourScheme

  constructor(header: Buffer) {
    this.scheme = colourScheme(header)
    this.convention = this.scheme.objectColour === null ? null : this.scheme.convention
  }

  *watch(batches: Iterable<TriangleBatch>): Generator<TriangleBatch> {
    for (const batch of batches) {
      if (!this.convention && this.hasOwnColour(batch)) this.convention = this.scheme.convention
      yield batch
    }
  }

  private hasOwnColour({ attributes, count }: TriangleBatch): boolean {
    const bytes = Buffer.from(attributes.buffer, attributes.byteOffset, 2 * count)
    // Most files repeat one word, which a native comparison sees far sooner than a loop.
    const isUniform = bytes.subarray(2).equals(bytes.subarray(0, -2))
    return attributes
      .subarray(0, isUniform ? 1 : count)
      .some((word) => ownColour(word, this.scheme.convention) !== null)
  }
}

/** Gives the colour in which to show a triangle with some attribute word, or `noColour`. */
export function colourReader(layout: Layout): (attribute: number) => number {
  if (layout.encoding === 'ascii') return () => noColour
  const { convention, objectColour } = colourScheme(layout.header)
  return (attribute) => ownColour(attribute, convention) ?? objectColour ?? noColour
}

export function attributeFor(colour: number, convention: Convention): number {
  const [red, green, blue] = [16, 8, 0].map((shift) => Math.round((((colour >> shift) & 255) * 31) / 255))
  if (convention === 'VisCAM') return topBit | (red << 10) | (green << 5) | blue
  const attribute = (blue << 10) | (green << 5) | red
  // One step of red keeps this one colour from reading as padding.
  return attribute === spacePadding ? attribute + 1 : attribute
}

export const colourText = (colour: number): string => `#${hexDigits(colour, 6)}`
