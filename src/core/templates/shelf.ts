import { createHash } from 'node:crypto'
import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { formatSize } from '@shared/display'
import { UserError } from '@shared/errors'
import type { TemplateEntry, TemplateOrigin, TemplateParser, TemplateText } from '@shared/templates'
import { explainFileError } from '../files/file-errors'
import type { Control } from '../jobs/job'
import { documentOf, Fault, nodeAt, scalarsIn, textLimit, type Node } from './language/document'

// Finds and reads templates. It blocks, so it is for jobs only.

const shippedPrefix = 'library:'
const shipped = new Map(
  Object.entries(
    import.meta.glob<string>('../../../templates/**/*.ksy', {
      eager: true,
      query: '?raw',
      import: 'default',
    }),
  ).map(([path, text]) => [shippedPrefix + basename(path, '.ksy'), text]),
)

/** As far as any probe looks: the signature of ISO 9660 follows 32 KiB of anything. */
export const probeLength = 33 * 1024

/**
 * Whether a shipped template can fit data that starts with `head`, a character for each byte. Parsing them all would
 * take longer than inspecting most files, so each has a `-probe` that is found without. Any other template may fit.
 */
export function mayFit(file: string, head: string): boolean {
  const text = shipped.get(file)
  if (text === undefined) return true
  const probe = /^ {2}-probe: '(.*)'$/m.exec(text)
  return probe !== null && new RegExp(probe[1], 's').test(head)
}

/** Whether a shipped template lists the extension of this file name, also found without parsing. */
export function shipsExtension(file: string, fileName = ''): boolean {
  const listed = /^ {2}file-extension:(.*)/m.exec(shipped.get(file) ?? '')?.[1].match(/\w+/g) ?? []
  return listed.some((ending) => fileName.toLowerCase().endsWith(`.${ending}`))
}

const importLimit = 256
/** So that a home folder, given by mistake, is not searched for minutes. */
const folderLimits = { depth: 6, entries: 20_000 }

const isFile = (path: string): boolean => {
  try {
    return statSync(path).isFile()
  } catch {
    return false
  }
}

function textOf(file: string): string {
  const known = shipped.get(file)
  if (known !== undefined) return known
  try {
    const stats = statSync(file)
    if (!stats.isFile()) throw new UserError(`${file} is not a file, so it cannot be a template.`)
    if (stats.size > textLimit)
      throw new UserError(`${file} is larger than a template may be, which is ${formatSize(textLimit)}.`)
    return readFileSync(file, 'utf8')
  } catch (error) {
    throw explainFileError(error, `read the template ${file}`)
  }
}

function filesIn(root: string, control: Control): string[] {
  const files: string[] = []
  const queue = [{ folder: resolve(root), depth: 0 }]
  let seen = 0
  for (const { folder, depth } of queue) {
    control.checkCancelled()
    if (seen > folderLimits.entries) break
    try {
      const entries = readdirSync(folder, { withFileTypes: true })
      seen += entries.length
      for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
        const path = join(folder, entry.name)
        if (entry.name.startsWith('.')) continue
        if (entry.name.endsWith('.ksy')) files.push(path)
        else if (entry.isDirectory() && depth < folderLimits.depth)
          queue.push({ folder: path, depth: depth + 1 })
      }
    } catch {
      // A folder that is gone or closed holds no templates.
    }
  }
  return files
}

export interface Shelved {
  entry: TemplateEntry
  file: string
  text: string
}

const idOf = (document: Node): string | undefined => scalarsIn(nodeAt(document, 'meta', 'id'))[0]?.text

function shelved(file: string): Shelved | undefined {
  try {
    const text = textOf(file)
    // A shipped template starts with its `meta`, and the rest need not be parsed for a list.
    const document = documentOf(shipped.has(file) ? text.split(/\n(?=\w)/)[0] : text)
    const id = idOf(document)
    if (!id) return undefined
    const meta = (key: string): string[] => scalarsIn(nodeAt(document, 'meta', key)).map(({ text }) => text)
    const extensions = meta('file-extension').map((text) => text.toLowerCase().replace(/^\./, ''))
    const title = meta('title')[0]?.trim() || id
    return { entry: { id, title, extensions, path: shipped.has(file) ? null : file }, file, text }
  } catch (error) {
    if (error instanceof Fault || error instanceof UserError) return undefined
    throw error
  }
}

const libraryFiles = (folders: readonly string[], control: Control): string[] => [
  ...folders.flatMap((folder) => filesIn(folder, control)),
  ...shipped.keys(),
]

/** The library. A file that cannot be read, or has no id, is left out. */
export function shelf(
  folders: readonly string[],
  control: Control,
  isWanted: (file: string) => boolean = () => true,
): Shelved[] {
  const byId = new Map<string, Shelved>()
  for (const file of libraryFiles(folders, control).filter(isWanted)) {
    control.checkCancelled()
    const found = shelved(file)
    if (found && !byId.has(found.entry.id)) byId.set(found.entry.id, found)
  }
  return [...byId.values()].sort((a, b) => (a.entry.id < b.entry.id ? -1 : 1))
}

function fileWithId(id: string, folders: readonly string[], control: Control): string {
  const files = libraryFiles(folders, control)
  const holds = (file: string): boolean => {
    control.checkCancelled()
    return shelved(file)?.entry.id === id
  }
  const isNamed = (file: string): boolean => basename(file) === `${id}.ksy` || file === shippedPrefix + id
  // Parsing is slow, so only texts that mention the id are parsed. A faulty file of that name then gets its fault.
  const mentions = (file: string): boolean => {
    try {
      return shipped.has(file) ? isNamed(file) : textOf(file).includes(id)
    } catch {
      return false
    }
  }
  const file = files.find((file) => mentions(file) && holds(file)) ?? files.find(isNamed)
  if (!file) throw new UserError(`The library has no template named "${id}".`)
  return file
}

function importedFile(
  name: string,
  from: string | undefined,
  folders: readonly string[],
): string | undefined {
  const roots = name.startsWith('/') ? folders : from === undefined ? [] : [from]
  const path = roots.map((root) => join(root, `${name}.ksy`)).find(isFile)
  return path ? realpathSync(path) : [shippedPrefix + basename(name)].find((file) => shipped.has(file))
}

/** A template's text, and the paths read for it. `gather` reads its imports, and throws a Fault for one that fails. */
export function openTemplate(
  origin: TemplateOrigin,
  folders: readonly string[],
  control: Control,
): { text: string; files: string[]; gather(): TemplateParser } {
  const file =
    'file' in origin ? origin.file : 'id' in origin ? fileWithId(origin.id, folders, control) : undefined
  const text = 'text' in origin ? origin.text : textOf(file!)
  const isOnDisk = (path?: string): path is string => path !== undefined && !shipped.has(path)
  const main: TemplateText = { file: isOnDisk(file) ? realpathSync(file) : file, text, links: {} }
  const texts = [main]
  const files = [main.file].filter(isOnDisk)

  function link(importer: TemplateText): void {
    const document = documentOf(importer.text, importer === main ? undefined : importer.file)
    const unsavedFolder = importer === main && 'text' in origin ? origin.folder : undefined
    const folder = isOnDisk(importer.file) ? dirname(importer.file) : unsavedFolder
    const names = nodeAt(document, 'meta', 'imports')
    for (const name of names?.kind === 'list' ? scalarsIn(names) : []) {
      const file = importedFile(name.text, folder, folders)
      const where = name.text.startsWith('/') ? "in the library's folders" : 'beside this template'
      if (!file) throw new Fault(name, `There is no ${name.text}.ksy ${where}.`)
      let index = texts.findIndex((other) => other.file === file)
      if (index < 0) {
        if (texts.length > importLimit)
          throw new Fault(name, `A template may import at most ${importLimit} files.`)
        try {
          index = texts.push({ file, text: textOf(file), links: {} }) - 1
        } catch (error) {
          throw error instanceof UserError ? new Fault(name, error.message) : error
        }
        if (isOnDisk(file)) files.push(file)
      }
      importer.links = { ...importer.links, [name.text]: index }
    }
  }

  function gather(): TemplateParser {
    for (const importer of texts) {
      control.checkCancelled()
      link(importer)
    }
    const hash = createHash('sha256').update(JSON.stringify(texts.map(({ text, links }) => [text, links])))
    return {
      ...main,
      id: idOf(documentOf(text)) ?? 'template',
      hash: hash.digest('hex'),
      imports: texts.slice(1),
    }
  }

  return { text, files, gather }
}
