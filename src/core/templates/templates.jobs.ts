import { UserError } from '@shared/errors'
import type { TemplateEntry } from '@shared/templates'
import { readBytes } from '../bytes/byte-source'
import type { Content } from '../bytes/content'
import { implementJob, quietly, type Control } from '../jobs/job'
import { applyTemplate, compileTemplate } from './engine'
import { Fault } from './language/document'
import { listJob, loadJob, matchJob } from './library'
import { mayFit, openTemplate, probeLength, shelf, shipsExtension } from './shelf'
import { convincingStrength, signatureStrength } from './signature'

const list = implementJob(listJob, ({ folders }, control) =>
  shelf(folders, control).map(({ entry }) => entry),
)

const load = implementJob(loadJob, ({ origin, folders }, control) => {
  const { gather, ...read } = openTemplate(origin, folders, control)
  try {
    const parser = gather()
    const faults = compileTemplate(parser)
    return Array.isArray(faults) ? { ...read, parser: null, faults } : { ...read, parser, faults: [] }
  } catch (error) {
    if (!(error instanceof Fault)) throw error
    return { ...read, parser: null, faults: [error.toPlain()] }
  }
})

/** Null for a template that cannot be applied. */
async function strengthOf(
  file: string,
  source: Content,
  folders: readonly string[],
  control: Control,
): Promise<number | null> {
  try {
    const { root, program } = await applyTemplate(
      openTemplate({ file }, folders, control).gather(),
      source,
      control,
    )
    return signatureStrength(root, program)
  } catch (error) {
    if (error instanceof Fault || error instanceof UserError) return null
    throw error
  }
}

const match = implementJob(matchJob, async ({ source, fileName, folders }, control) => {
  const signed: { entry: TemplateEntry; rank: number }[] = []
  const byExtension: TemplateEntry[] = []
  const head = Buffer.from(await readBytes(source, 0, Math.min(source.size, probeLength))).toString('latin1')
  const isWanted = (file: string): boolean => mayFit(file, head) || shipsExtension(file, fileName)
  for (const { entry, file, text } of shelf(folders, control, isWanted)) {
    const hasExtension = entry.extensions.some((ending) => fileName?.toLowerCase().endsWith(`.${ending}`))
    if (!hasExtension && !/contents|valid|enum/.test(text)) continue
    const strength = mayFit(file, head) ? await strengthOf(file, source, folders, quietly(control)) : 0
    if (strength === null) continue
    if (strength >= convincingStrength || (strength > 0 && hasExtension))
      signed.push({ entry, rank: strength + (hasExtension ? 1000 : 0) + (entry.path ? 1 / 8 : 0) })
    else if (hasExtension) byExtension.push(entry)
  }
  return { bySignature: signed.sort((a, b) => b.rank - a.rank).map(({ entry }) => entry), byExtension }
})

export default [list, load, match]
