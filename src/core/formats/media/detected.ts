import { known } from '../../identify/sniffing/catalogue'
import type { Detection } from '../../structure/format'

/** A certain detection, named as in the catalogue. */
export function detected(extension: string, evidence: string): Detection {
  const { name, mime } = known(extension)
  return { name, mime, extension, evidence, confidence: 'certain' }
}
