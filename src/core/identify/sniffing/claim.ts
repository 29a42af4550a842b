import type { KnownFormat } from './catalogue'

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
