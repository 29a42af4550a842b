import { formatCount } from '@shared/display'
import { rangeEnd } from '@shared/range'
import type { Report } from '@shared/structure'
import { Findings } from '../structure/findings'
import { Struct, type Reading } from './runtime/model'
import { Repeat } from './runtime/repeat'
import { Misfit } from './runtime/values'

const errorLimit = 10_000
const enough = new Error('The check goes no further.')

/** Goes through all that a template reads, once, and keeps none of it. Values that are only worked out are passed over. */
class Check {
  readonly findings: Findings
  private readonly seen = new Set<string>()
  private readonly noted = new Set<object>()
  private errors = 0

  constructor(private readonly size: number) {
    this.findings = new Findings(size)
  }

  struct(struct: Struct, isPointedTo: boolean): void {
    const { fields, instances } = struct.layout
    for (let slot = 0; slot < fields.length; slot++) {
      let reading
      try {
        reading = struct.field(slot)
      } catch (error) {
        // A field before it failed, and has been reported.
        if (error instanceof Misfit) break
        throw error
      }
      if (reading.fault !== null || (typeof reading.value === 'object' && reading.value !== null))
        this.reading(reading, isPointedTo)
    }
    for (const member of instances)
      if (member.spec.role === 'pointer') this.reading(struct.instance(member, null), true)
  }

  private reading(r: Reading, isPointedTo: boolean): void {
    const { value, shape, member } = r
    if (value instanceof Struct) {
      if (value.isLoop)
        this.findings.warning('loop', r.range, () => `${r.path} leads back to a structure around it.`)
      else this.struct(value, isPointedTo)
    } else if (value instanceof Repeat) {
      // Of items in which nothing can be wrong, the first stands for all.
      const resume = member!.isPlain ? value.regular : 0
      for (let index = 0; value.has(index); index = Math.max(index + 1, resume))
        this.reading(value.item(index), isPointedTo)
      if (value.fault) this.report(value.fault, isPointedTo)
    } else if (shape?.kind === 'bytes' && shape.note && !this.noted.has(shape)) {
      this.noted.add(shape)
      this.findings.info('note', r.range, `${r.path} is shown as bytes: ${shape.note}.`)
    }
    if (r.fault) this.report(r.fault, isPointedTo)
  }

  private report({ kind, range, message }: Misfit, isPointedTo: boolean): void {
    const end = rangeEnd(range!)
    // Kaitai reads an instance only on demand, so templates have some that do not apply to every sound file.
    const mayNotApply = isPointedTo && (kind === 'expression' || (kind === 'cut' && end < this.size))
    const severity = mayNotApply ? 'warning' : 'error'
    // Structures that end together run out together, which is one problem.
    const key = `${severity} ${end} ${kind === 'cut' ? '' : message}`
    if (this.seen.has(key)) return
    if (this.seen.size < 2 * errorLimit) this.seen.add(key)
    this.findings.add(severity, `${severity} ${message.replace(/0x[\dA-F]+|[\d,]+/g, '')}`, range!, message)
    if (kind === 'limit') throw enough
    if (mayNotApply || ++this.errors < errorLimit) return
    this.findings.info('enough', range!, `The check stopped here, after ${formatCount(errorLimit)} errors.`)
    throw enough
  }
}

export function checkStruct(root: Struct): Report {
  const { size } = root.run.file.reader
  const { spec, points } = root.layout
  const check = new Check(size)
  try {
    check.struct(root, false)
  } catch (error) {
    if (error !== enough) throw error
  }
  const { findings } = check
  const left = findings.hasError || points ? 0 : size - Math.ceil(root.finish())
  return {
    headline: spec.title ?? spec.name,
    summary: { template: spec.name, ...(left > 0 && { bytesLeftOver: left }) },
    problems: findings.toArray(),
  }
}
