import { spawnSync } from 'node:child_process'
import { PNG } from 'pngjs'
import { expect } from 'vitest'
import { Content } from '@core/bytes/content'
import { patchSplices } from '@core/bytes/patches'
import { openStream, planChange } from '@core/structure/changes/changes'
import { repair } from '@core/inspection/repair'
import type { Field, FieldList } from '@core/structure/field-list'
import format from '@core/formats/png/format'
import { Picture } from '@core/formats/png/pixels/picture'
import { PngFile } from '@core/formats/png/png-file'
import { unsupervised } from '@core/jobs/job'
import type { Action, Operation } from '@shared/structure'
import { bytesOf, hasTool } from './unit'

const contentOf = (bytes: Uint8Array) => Content.fromBytes(bytes)

export const check = async (bytes: Uint8Array) => format.check(contentOf(bytes), unsupervised)
export const problemsOf = async (bytes: Uint8Array) => (await check(bytes)).problems
export const treeOf = async (bytes: Uint8Array) => format.fields(contentOf(bytes), unsupervised)
export const pictureOf = (bytes: Uint8Array) => new Picture(new PngFile(contentOf(bytes), unsupervised))
export const decode = (bytes: Uint8Array, frame: number | null = null) =>
  pictureOf(bytes).decode(frame, unsupervised)

export const allOf = (list: FieldList | undefined) => list?.slice(0, list.count) ?? []

/** The first field down a path of names, such as "IHDR/width". */
export async function fieldOf(bytes: Uint8Array, path: string) {
  let list: FieldList | undefined = await treeOf(bytes)
  let field: Field | undefined
  for (const name of path.split('/')) {
    field = allOf(list).find((candidate) => candidate.name === name)
    if (!field) throw new Error(`No ${name} among ${allOf(list).map((other) => other.name)}.`)
    list = field.children?.()
  }
  return field!
}

/** Throws unless the fields, at every depth, cover their parent with no gap or overlap. */
export function expectTiling(list: FieldList, start: number, end: number, parent = 'the file') {
  let at = start
  let previous = start
  for (const field of allOf(list)) {
    // Exif's pointers may lead to the same bytes. Its fields must still ascend and leave no gap.
    const earliest = parent === 'eXIf' ? previous : at
    if (field.offset < earliest || field.offset > at || field.length < 0)
      throw new Error(`${field.name} in ${parent} starts at ${field.offset}, not ${at}.`)
    previous = field.offset
    const fieldEnd = field.offset + field.length
    at = Math.max(at, fieldEnd)
    if (field.children) expectTiling(field.children(), field.offset, fieldEnd, field.name)
  }
  if (at !== end) throw new Error(`The fields of ${parent} end at ${at}, not ${end}.`)
}

export async function edited(bytes: Uint8Array, path: string, text: string) {
  const patches = (await fieldOf(bytes, path)).edit!.apply(text, unsupervised)
  return bytesOf(contentOf(bytes).splice(patchSplices(patches)))
}

export async function changed(bytes: Uint8Array, change: Operation) {
  const source = contentOf(bytes)
  return bytesOf(source.splice(await planChange(source, change)))
}

/** The changed file, or the bytes of the tab that the action opens. */
export async function performed(bytes: Uint8Array, actions: Action[] | undefined, label: string) {
  const action = actions?.find((candidate) => candidate.label === label)
  if (!action) throw new Error(`No action "${label}" among ${actions?.map((other) => other.label)}.`)
  return action.kind === 'change'
    ? changed(bytes, action.change)
    : bytesOf(await openStream(contentOf(bytes), (action as Action & { kind: 'open' }).stream))
}

export async function repaired(bytes: Uint8Array) {
  const { content, ...rest } = await repair({ source: contentOf(bytes) })
  return { bytes: bytesOf(content), ...rest }
}

/** 8-bit RGBA, from an independent decoder. */
export const referencePixels = (bytes: Buffer) => PNG.sync.read(bytes).data

/** Scaled to 8 bits, as pngjs gives them. */
export function eightBit(samples: Uint8Array | Uint16Array) {
  return Buffer.from(
    samples instanceof Uint16Array ? Uint8Array.from(samples, (sample) => Math.round(sample / 257)) : samples,
  )
}

/** Pixels that cannot be seen are alike, whatever colour they hide. */
export function visible(pixels: Uint8Array) {
  const copy = Buffer.from(pixels)
  for (let at = 0; at < copy.length; at += 4) if (copy[at + 3] === 0) copy.fill(0, at, at + 3)
  return copy
}

const hasPngcheck = hasTool('pngcheck')

/** Sound by our own check, by pngjs, and by pngcheck where that is installed. */
export async function expectSound(bytes: Buffer) {
  expect((await problemsOf(bytes)).filter(({ severity }) => severity !== 'info')).toEqual([])
  expect(() => referencePixels(bytes)).not.toThrow()
  if (!hasPngcheck) return
  const { status, stdout } = spawnSync('pngcheck', ['-'], { input: bytes, encoding: 'utf8' })
  expect(status, stdout).toBe(0)
}
