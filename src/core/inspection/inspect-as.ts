import type { Identity, Inspection, Report } from '@shared/structure'
import { diagnoseSound } from '../identify/diagnosis/unseen'
import type { Control } from '../jobs/job'
import { formatFor } from '../structure/registry'
import type { Subject } from './inspect'

/** Checks bytes whose identity is known, and looks for a mangling. For jobs only. */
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
  // A PDF's check does not see into its pictures, so it rules out no mangling.
  const isSound =
    parser !== null &&
    parser !== 'pdf' &&
    report.problems.every(({ severity, offset }) => severity === 'info' && offset > 0)
  const diagnosis = isSound
    ? await diagnoseSound(source, identity, control)
    : await (
        await import('../identify/diagnosis/diagnose')
      ).diagnose(source, identity, parser === identity.parser ? report.problems : [], control)
  const inspection = { ...report, identity: { ...identity, parser } }
  if (!diagnosis) return inspection
  const { headline, problem, isLocal } = diagnosis
  if (problem.severity !== 'error') return { ...inspection, problems: [problem, ...report.problems] }
  // What the parser found follows from the mangling, and its fixes would only make the damage look right.
  // A salvage of the rest owns up to the loss, so it is still offered, but singly.
  const followOn = (forced || isLocal ? report.problems : []).map(({ fix, ...one }) =>
    isLocal && fix?.kind === 'salvage' ? { ...one, fix: { ...fix, dropsBytes: true } } : one,
  )
  return { ...inspection, headline, problems: [problem, ...followOn], actions: undefined }
}
