import { knownFormatRows } from './known-formats'

/** A format that we can name, whether or not we can parse it. */
export interface KnownFormat {
  name: string
  mime: string
  extension: string
  /** Every extension that it goes by, and every spelling of its MIME type. */
  extensions: string[]
  mimes: string[]
  text: boolean
  container: boolean
  weak: boolean
}

export const catalogue: KnownFormat[] = knownFormatRows.map((row) => {
  const [extensionList, mimeList, name, traits = ''] = row.split('|')
  const extensions = extensionList.split(' ')
  const mimes = mimeList.split(' ')
  const [text, container, weak] = ['text', 'container', 'weak'].map((trait) => traits.includes(trait))
  return { name, mime: mimes[0], extension: extensions[0], extensions, mimes, text, container, weak }
})

/** Finds a format by any spelling of its MIME type. The extension chooses among formats that share one. */
export function formatByMime(mime: string, extension?: string | null): KnownFormat | undefined {
  const spelling = mime.toLowerCase().replace(/;.*/, '')
  const matches = catalogue.filter(({ mimes }) => mimes.includes(spelling))
  return matches.find((format) => format.extension === extension) ?? matches[0]
}

export const formatByExtension = (extension: string): KnownFormat | undefined =>
  catalogue.find((format) => format.extension === extension)

/** For our own detectors, which name a row that must exist. */
export function known(extension: string): KnownFormat {
  const format = formatByExtension(extension)
  if (!format) throw new Error(`The catalogue has no format "${extension}".`)
  return format
}

/** One detector's answer. */
export interface Claim {
  name: string
  mime: string
  extension: string | null
  evidence: string
  /** Its row in the catalogue, if it has one. */
  format?: KnownFormat
}

export const unknownMime = 'application/octet-stream'

export function claimOf(format: KnownFormat, evidence: string): Claim {
  const { name, mime, extension } = format
  return { name, mime, extension, evidence, format }
}
