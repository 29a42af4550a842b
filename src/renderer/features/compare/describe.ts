import type { Difference } from '@shared/analysis/differences'
import { plural } from '@shared/display'

export function describeDifference({ kind, a, b }: Difference): string {
  if (kind === 'insert') return `${plural(b.length, 'byte')} inserted`
  if (kind === 'delete') return `${plural(a.length, 'byte')} deleted`
  return `${plural(a.length, 'byte')} ${a.length === b.length ? 'changed' : `replaced by ${plural(b.length, 'byte')}`}`
}
