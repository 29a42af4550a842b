import { formatOffset, formatSize } from '@shared/display'
import type { Identification, Identity, Inspection, Problem } from '@shared/structure'
import { templateCaveat } from '@shared/templates'

export function identityJson(file: string, size: number, identity: Identification): object {
  const { name, mime, extension, encoding, evidence, mismatch } = identity
  return { file, size, format: { name, mime, extension, encoding }, evidence, mismatch }
}

export const identityLine = (file: string, { name, mime, encoding }: Identity): string =>
  `${file}: ${name} (${mime}${encoding ? `, ${encoding}` : ''})`

export const problemJson = ({ severity, message, offset, length, fix }: Problem): object => ({
  severity,
  message,
  offset,
  length,
  fix: fix?.label,
  fixKind: fix?.kind,
  fixNote: fix?.note,
})

export const problemLine = ({ severity, offset, message }: Problem): string =>
  `${severity} at ${formatOffset(offset)}: ${message}`

export function inspectionLines(
  file: string,
  size: number,
  { identity, summary, problems }: Inspection,
  byTemplate: boolean,
): string[] {
  const facts = Object.entries(summary).map(
    ([key, value]) => `${key}: ${typeof value === 'string' ? value : JSON.stringify(value)}`,
  )
  const allClear = byTemplate
    ? `It fits the template ${identity.parser}. ${templateCaveat}`
    : 'No problems found.'
  const verdict = problems.length > 0 ? problems.map(problemLine) : identity.parser ? [allClear] : []
  const details = [`file size: ${formatSize(size)}`, ...facts, ...verdict]
  return [identityLine(file, identity), ...details.map((line) => `  ${line}`)]
}
