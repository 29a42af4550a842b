import { createCipheriv } from 'node:crypto'
import { existsSync, linkSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Content } from '@core/bytes/content'
import { copyTo } from '@core/files/copy'
import { largeFileSize } from '@core/files/open-file'
import { saveFile, type SaveOptions } from '@core/files/save-file'
import { writeAtomically } from '@core/files/write-atomically'

/** Just over one chunk, so that every copy takes several writes. */
const small = 2 ** 20 + 12_345
const stretch = largeFileSize / 16 + 9
const large = largeFileSize + 123

/** One way in which bytes reach a file. An edit is an offset, a count to remove and a count to insert. */
export interface SavePath {
  name: string
  size: number
  edits: [number, number, number][]
  inPlace?: boolean
  hardLinked?: boolean
  /** It goes through `writeAtomically`, as an export does. */
  exported?: boolean
  /** The bytes go to a new file. */
  saveAs?: boolean
}

export const savePaths: SavePath[] = [
  { name: 'rewrite', size: small, edits: [[10, 3, 700]] },
  { name: 'save as a new file', size: small, edits: [[10, 3, 700]], saveAs: true },
  { name: 'export to a new file', size: small, edits: [[0, 50, 0]], exported: true, saveAs: true },
  { name: 'export onto the open file', size: small, edits: [[0, 50, 0]], exported: true },
  {
    name: 'in place',
    size: large,
    inPlace: true,
    edits: [
      [5, 3, 3],
      [stretch, stretch, stretch],
      [large - 2, 2, 2],
    ],
  },
  {
    name: 'in place, growing',
    size: large,
    inPlace: true,
    edits: [
      [5, 3, 3],
      [large, 0, stretch],
    ],
  },
  {
    name: 'in place, shrinking',
    size: large,
    inPlace: true,
    edits: [
      [5, 3, 3],
      [large - 9000, 9000, 0],
    ],
  },
  {
    name: 'in place, small',
    size: 9000,
    inPlace: true,
    edits: [
      [5, 3, 3],
      [8000, 900, 900],
    ],
  },
  { name: 'hard links, growing', size: small, inPlace: true, hardLinked: true, edits: [[10, 0, 5000]] },
  {
    name: 'export onto a hard link',
    size: small,
    inPlace: true,
    hardLinked: true,
    exported: true,
    edits: [[0, 5000, 0]],
  },
]

export const noise = (length: number, seed = 0): Buffer =>
  createCipheriv('aes-128-ctr', Buffer.alloc(16, seed), Buffer.alloc(16)).update(Buffer.alloc(length))

/** What the file holds before and after, worked out on plain Buffers. */
export function modelOf({ size, edits }: SavePath): { before: Buffer; after: Buffer } {
  const before = noise(size)
  const after = edits.reduceRight(
    (bytes, [offset, removed, inserted]) =>
      Buffer.concat([bytes.subarray(0, offset), noise(inserted, 1), bytes.subarray(offset + removed)]),
    before,
  )
  return { before, after }
}

export const filesOf = (way: SavePath, folder: string): { source: string; target: string; link: string } => ({
  source: join(folder, 'file.bin'),
  target: join(folder, way.saveAs ? 'new.bin' : 'file.bin'),
  link: join(folder, 'link.bin'),
})

/** Which state the target is in. A target that is new does not exist in the old one. */
export function sideOf(
  way: SavePath,
  folder: string,
  { before, after }: ReturnType<typeof modelOf>,
): 'old' | 'new' | 'neither' {
  const { target } = filesOf(way, folder)
  if (!existsSync(target)) return way.saveAs ? 'old' : 'neither'
  const bytes = readFileSync(target)
  return bytes.equals(after) ? 'new' : !way.saveAs && bytes.equals(before) ? 'old' : 'neither'
}

export function makeFiles(way: SavePath, folder: string, before: Buffer): void {
  const { source, link } = filesOf(way, folder)
  mkdirSync(folder, { recursive: true })
  writeFileSync(source, before)
  if (way.hardLinked) linkSync(source, link)
}

export const edited = ({ edits }: SavePath, content: Content): Content =>
  content.splice(
    edits.map(([offset, length, inserted]) => ({
      offset,
      length,
      content: Content.fromBytes(noise(inserted, 1)),
    })),
  )

export async function write(
  way: SavePath,
  folder: string,
  content: Content,
  options: SaveOptions = {},
): Promise<void> {
  const { target } = filesOf(way, folder)
  if (way.exported)
    await writeAtomically(target, (fd) => copyTo(content, fd, options), { ...options, replace: !way.saveAs })
  else await saveFile(target, content, options)
}
