import { formatOffset, formatSize, plural } from '@shared/display'
import { between, rangeEnd } from '@shared/range'
import type { Fix } from '@shared/structure'
import type { Decoder } from '../../structure/decoder'
import { patchFix } from '../../structure/findings'
import { endSize } from './directory'
import { quoted } from './extract'
import { inZip64, startsWith, type Header } from './records'
import { endRecordFor } from './rewrite'
import { wholeEntries } from './salvage'

/** What reading an archive from the front has found. */
export interface Survey {
  whole: number
  /** The whole entries whose data is damaged. */
  damaged: Header[]
  cut?: Header
  /** Where the whole entries end. */
  end: number
  /** What the entries inflate to. */
  size: number
}

const namedLimit = 10

/** If the directory lists every entry and nothing else, only the record after it needs writing. */
function endRecordFix(d: Decoder, { whole, end }: Survey): Fix | undefined {
  if (!startsWith(d, end, 'central')) return undefined
  let directoryEnd = end
  for (const { central } of wholeEntries(d)) {
    if (!central) return undefined
    directoryEnd = rangeEnd(central)
  }
  const left = d.source.size - directoryEnd
  const commentLength = Math.max(0, left - endSize)
  const isAllThere = left >= endSize && d.reader.uint(directoryEnd + endSize - 2, 2, true) === commentLength
  if ((left >= endSize && !isAllThere) || startsWith(d, directoryEnd, 'end64')) return undefined
  const bytes = endRecordFor(whole, directoryEnd - end, end, commentLength)
  const note = 'The directory is whole, and agrees with every entry.'
  return patchFix(
    'Rebuild the directory',
    [{ offset: directoryEnd, length: Math.min(left, endSize), bytes }],
    isAllThere ? { kind: 'proved', note } : { kind: 'salvage', note: `${note} Any archive comment is lost.` },
  )
}

function lossText(d: Decoder, { damaged, cut, end }: Survey): string {
  const losses: string[] = []
  const rest = d.source.size - end
  if (damaged.length > 0) {
    const more = damaged.length > namedLimit ? ` and ${damaged.length - namedLimit} more` : ''
    losses.push(`Lost to damage: ${damaged.slice(0, namedLimit).map(quoted).join(', ')}${more}.`)
  }
  if (cut) losses.push(`${quoted(cut)} is cut short and lost, as is any entry that followed it.`)
  else if (rest === 0) losses.push('Any entry that followed the last whole one is lost.')
  else if (startsWith(d, end, 'central')) losses.push('No entry lies past those that are listed.')
  else losses.push(`Any entry in or after the last ${formatSize(rest)}, from ${formatOffset(end)}, is lost.`)
  return `${losses.join(' ')} What only the directory held, such as permissions and comments, may be lost too.`
}

function directoryFix(d: Decoder, survey: Survey): Fix | undefined {
  const { whole, damaged } = survey
  if (whole === damaged.length || whole >= 0xffff || Math.max(d.source.size, survey.size) >= inZip64)
    return undefined
  return (
    (damaged.length === 0 ? endRecordFix(d, survey) : undefined) ?? {
      label: 'Rebuild the directory',
      kind: 'salvage',
      note: lossText(d, survey),
      change: { owner: 'zip', name: 'rebuild', args: damaged.map(({ offset }) => offset) },
    }
  )
}

export function reportLostDirectory(d: Decoder, survey: Survey): void {
  const readable = plural(survey.whole - survey.damaged.length, 'whole entry', 'whole entries')
  d.error(
    'directory',
    between(d.source.size, d.source.size),
    `The central directory is missing or damaged, so most tools will not open this archive. ${readable} can be read without it.`,
    directoryFix(d, survey),
  )
}
