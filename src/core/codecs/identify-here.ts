import type { Identity } from '@shared/structure'
import type { Content } from '../bytes/content'

/** Identifies within the running job. The detectors load late, since most forms never need them. */
export const identifyHere = async (source: Content): Promise<Identity> =>
  (await import('../identify/sniffing/identify')).identifySource(source)
