import type { Identity, Inspection, Report } from '@shared/structure'
import type { Control } from '../jobs/job'
import { formatFor } from '../structure/registry'
import type { Subject } from './inspect'

/** Checks bytes whose identity is known, and looks for a mangling unless they are sound. For jobs only. */
export async function inspectAs(
  identity: Identity,
  { source, parser: forced }: Subject,
  control: Control,
): Promise<Inspection> {
  // How the whole file was mangled says nothing of a part that the user points out.
  if (typeof forced === 'object')
    return {
      ...(await formatFor(forced).check(source, control)),
      identity: { ...identity, parser: forced.id },
    }
  const parser = forced ?? identity.parser
  const report: Report = parser
    ? await formatFor(parser).check(source, control)
    : { headline: '', summary: {}, problems: [] }
  // A ZIP reads well behind any prefix, and only notes it at offset 0.
  const isSound =
    parser !== null && report.problems.every(({ severity, offset }) => severity === 'info' && offset > 0)
  const diagnosis = isSound
    ? null
    : await (await import('../identify/diagnosis/diagnose')).diagnose(source, identity, control)
  if (!diagnosis) return { ...report, identity: { ...identity, parser } }
  // What the parser found follows from the mangling, and its fixes would only make the damage look right.
  const followOn = forced ? report.problems.map((problem) => ({ ...problem, fix: undefined })) : []
  return {
    headline: diagnosis.headline,
    summary: report.summary,
    problems: [diagnosis.problem, ...followOn],
    identity: { ...identity, parser },
  }
}
