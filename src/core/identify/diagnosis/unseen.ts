import { constants, gunzipSync } from 'node:zlib'
import type { Identity } from '@shared/structure'
import { readBytesSync } from '../../bytes/byte-source'
import type { Content } from '../../bytes/content'
import type { Control } from '../../jobs/job'
import { hasSignature, probeOf, probeSize } from '../../structure/probe'
import { undoing, type Diagnosis, type Mangling } from './mangling'

// Manglings in which a parser sees no fault. Every sound file comes here, so each starts with a glance at the head.

const mostLayers = 4

function inflatesToGzip(source: Content): boolean {
  try {
    const start = gunzipSync(readBytesSync(source, 0, 1024), { finishFlush: constants.Z_SYNC_FLUSH })
    return hasSignature(start, '\x1f\x8b\x08')
  } catch {
    return false
  }
}

async function diagnoseSecondGzip(source: Content, control: Control): Promise<Diagnosis | null> {
  const [{ withStages }, { proved, worstOf }] = await Promise.all([import('./undo'), import('./proof')])
  const layer: Mangling = { kind: 'gzipped', label: 'gzipped again' }
  const chain: Mangling[] = []
  await withStages(control, async (stages) => {
    for (let outer = source; chain.length < mostLayers && inflatesToGzip(outer); chain.push(layer)) {
      const { content, fault } = await stages.undo([layer], outer)
      if (fault || (await worstOf('gzip', content, control)) !== null) return
      outer = content
    }
  })
  const fix = {
    label: 'Remove the outer gzip',
    ...proved('The checksums of each layer hold.'),
    change: undoing(chain),
  }
  const message =
    'This was gzipped twice, as by a server that compresses every download. It inflates to another gzip file, ' +
    'which programs such as tar do not expect.'
  return {
    headline: 'gzipped twice',
    problem: { severity: 'warning', message, offset: 0, length: 3, ...(chain.length > 0 && { fix }) },
  }
}

/** Every code page that has gaps lacks one of these. */
const commonGaps = [0x81, 0x98]

/** Looks for a mangling in a file that its parser finds sound. */
export async function diagnoseSound(
  source: Content,
  { parser, encoding }: Identity,
  control: Control,
): Promise<Diagnosis | null> {
  if (parser === 'gzip') return inflatesToGzip(source) ? diagnoseSecondGzip(source, control) : null
  if (parser === 'png' || parser === 'zip' || encoding) return null
  const head = readBytesSync(source, 0, probeSize)
  if (!head.includes('?') || commonGaps.every((byte) => head.includes(byte))) return null
  return (await import('./substitutes')).diagnoseQuestionMarks(source, probeOf(source), control, true)
}
