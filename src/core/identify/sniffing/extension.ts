import type { Identity } from '@shared/structure'
import { catalogue, formatByMime, unknownMime } from './catalogue'

/** Extensions that many unrelated programs use, and so promise nothing. */
const noncommittal = new Set(
  'alias ko so mts cfb dat db img out key mod lib a o cap sys com ts it msg sav mat pot dot pub au ar'.split(
    ' ',
  ),
)

/** Words that start the names of unrelated formats. */
const isBroad = (word: string): boolean => /^(windows|apple|unix|sun|java|flash|x)$/.test(word)

/** Says so if the extension of `fileName` belongs to another format than the one found. */
export function extensionMismatch(fileName: string | undefined, identity: Identity): string | undefined {
  const extension = /[^/\\]\.(\w+)$/.exec(fileName ?? '')?.[1].toLowerCase()
  if (!extension || noncommittal.has(extension) || extension === identity.extension?.toLowerCase())
    return undefined
  const promised = catalogue.filter(({ extensions }) => extensions.includes(extension))
  const found = formatByMime(identity.mime, identity.extension)
  if (promised.length === 0 || found?.extensions.includes(extension)) return undefined
  // Kinds of text shade into each other, and any archive-based format may be named for its container.
  const isText = identity.encoding !== null
  if (promised.some(({ text }) => text) && (isText || identity.mime === unknownMime)) return undefined
  if (identity.parser === 'zip' && extension === 'zip') return undefined
  const meant = promised.find((format) => format.extension === extension) ?? promised[0]
  if (
    identity.mime === 'application/zip' &&
    /^(application\/(vnd\.(?!rar)|epub|java)|model\/3mf)/.test(meant.mime)
  )
    return undefined
  // libmagic has no type for many formats, or one that we do not list. Its name for them is then all there is.
  const [keyword] = meant.name.toLowerCase().split(' ')
  if (!found && identity.name.toLowerCase().split(/\W+/).includes(keyword) && !isBroad(keyword))
    return undefined
  const usual = identity.extension ? ` (usually .${identity.extension})` : ''
  return `The extension .${extension} says ${meant.name}, but the content says ${identity.name}${usual}.`
}
