import type { Content } from '@core/bytes/content'
import { importPreviewJob } from '@core/codecs/import'
import type { Supervision } from '@core/jobs/job'
import { runJob } from '@core/jobs/run-job'
import type { Reading } from '@shared/forms'

// Import shows its reading before it writes, and a paste does not. Nearly any word is valid base64, so the hex
// column needs more evidence than detection does.

const sampleLength = 4096
/** Fewer characters fit a form by chance too easily. */
const shortText = 64

const countOf = (pattern: RegExp, text: string): number => text.match(pattern)?.length ?? 0

/** Whether it is hex with slips in it, which detection would take for base64 or for nothing. */
export async function isNearHex(text: string, source: Content, supervision?: Supervision): Promise<boolean> {
  // Zeros are "A" in base64, so a run of that letter says nothing for hex.
  const digits = text.slice(0, sampleLength).replace(/0x|\\x|[\s,:"'-]|A{4,}/gi, '')
  const strays = countOf(/[^\da-f]/gi, digits)
  if (strays === 0 || strays > digits.length / 4 || digits.endsWith('=')) return false
  const { reading } = await runJob(importPreviewJob, { source }, supervision)
  return !reading || reading.form === 'base64'
}

/** Encoded bytes mix the cases evenly, as words, names and paths do not. */
function looksLikeBase64(sample: string): boolean {
  if (/-----BEGIN |Content-Transfer-Encoding:/i.test(sample)) return true
  const digits = countOf(/[\w+/-]/g, sample)
  return digits >= shortText && Math.min(countOf(/[A-Z]/g, sample), countOf(/[a-z]/g, sample)) > digits / 4
}

/** Whether the user may well have meant something other than this reading of the text. */
export function isDoubtful(text: string, { form, alsoPlausible }: Reading): boolean {
  const sample = text.slice(0, sampleLength)
  if (form === 'hex') return false
  if (alsoPlausible.length > 0) return true
  if (form === 'base64') return !looksLikeBase64(sample)
  if (form === 'escaped') return !/\\(x[\da-f]{2}|[0-3][0-7]{2})/i.test(sample)
  return form === 'array' && sample.length < shortText && !/0x|[[{]/i.test(sample)
}
