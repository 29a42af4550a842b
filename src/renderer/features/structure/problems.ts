import { fixAll } from '@shared/bridge/structure'
import { plural, printable } from '@shared/display'
import { clamp, rangesOverlap, type ByteRange } from '@shared/range'
import { isAutomatic, type Problem } from '@shared/structure'
import type { DocumentView, OpenDocument } from '../../app/document'
import type { Mark } from '../../app/features'
import { inspectionOf } from '../../app/inspection'
import { showInfo } from '../../app/messages'
import { runTask } from '../../app/tasks'
import { useWorkspace } from '../../app/workspace'

/** A problem as large as a whole stream is marked at its start only, or the grid would be all underline. */
const longestMark = 256
const listedLosses = 3

export const problemsOf = (document: OpenDocument): Problem[] => inspectionOf(document).report?.problems ?? []

export const canFixAll = (document: OpenDocument): boolean =>
  !document.tab.readOnly && problemsOf(document).some(({ fix }) => isAutomatic(fix))

export async function fixEverything(): Promise<void> {
  const { fixed, remaining, losses } = await runTask('Fixing', fixAll, { id: useWorkspace().active().tab.id })
  const unlisted = losses.length - listedLosses
  showInfo(
    [
      fixed > 0
        ? `Fixed ${plural(fixed, 'problem')}.`
        : 'Nothing was changed: no fix made the file check out better.',
      ...(remaining > 0 ? [`${plural(remaining, 'remains', 'remain')}.`] : []),
      ...losses.slice(0, listedLosses).map(printable),
      ...(unlisted > 0
        ? [`There ${unlisted > 1 ? 'are' : 'is'} ${plural(unlisted, 'more loss', 'more losses')}.`]
        : []),
    ].join(' '),
  )
}

export function stepToProblem(direction: 1 | -1): void {
  const { view } = useWorkspace().active()
  const problems = problemsOf(view.document).toSorted((a, b) => direction * (a.offset - b.offset))
  const next = problems.find(({ offset }) => direction * (offset - view.cursor) > 0) ?? problems[0]
  view.select(next)
}

export const problemMarks = ({ document }: DocumentView, range: ByteRange): Mark[] =>
  problemsOf(document)
    .flatMap(({ severity, offset, length, message }): Mark[] =>
      severity === 'info'
        ? []
        : [{ kind: severity, offset, length: clamp(length, 1, longestMark), label: message }],
    )
    .filter((mark) => rangesOverlap(mark, range))
