import { formatSize, plural } from '@shared/display'
import type { Preview } from '@shared/forms'

export function sizeText({ size, estimated }: Pick<Preview, 'size' | 'estimated'>): string {
  if (estimated) return `about ${formatSize(size)}`
  return size < 1024 ? formatSize(size) : `${formatSize(size)} (${plural(size, 'byte')})`
}
