import { between, rangeEnd, type ByteRange } from '@shared/range'
import type { Report } from '@shared/structure'
import type { Content } from '../bytes/content'
import { SourceReader } from '../bytes/source-reader'
import type { Control } from '../jobs/job'
import { Decoder, newPass, type Body } from './decoder'
import { Findings } from './findings'
import type { FieldList } from './field-list'
import type { Input, Mode, Pass } from './scope'

// The ways to run a description.

export const inputOf = (source: Content, control: Control): Input => ({
  source,
  reader: new SourceReader(source),
  control,
})

const decoderOver = (pass: Pass, mode: Mode, range = between(0, pass.source.size)): Decoder =>
  new Decoder(pass, mode, range.offset, Math.min(rangeEnd(range), pass.source.size), null)

/** A decoder of its own for a range, to `run` a body in: for the tree, or, given `addProblem`, for the check. */
export function decoderFor(input: Input, range?: ByteRange, addProblem?: Findings['add']): Decoder {
  const pass = newPass(input)
  pass.addProblem = addProblem
  return decoderOver(pass, addProblem ? 'check' : 'tree', range)
}

/** A decoder that only gives values, for `probe`. */
export const skimmerFor = (input: Input): Decoder => decoderOver(newPass(input), 'skim')

export function decodeTree(decode: Body, source: Content, control: Control): FieldList {
  const decoder = decoderFor(inputOf(source, control))
  decoder.run(decode)
  return decoder.toList()
}

export function decodeReport(decode: Body, source: Content, control: Control): Report {
  const findings = new Findings(source.size)
  const decoder = decoderFor(inputOf(source, control), undefined, findings.add.bind(findings))
  decoder.run(decode)
  return { ...decoder.report, problems: findings.toArray() }
}

const unsound = new Error('No sound file goes on from here.')

export function decodeExtent(decode: Body, source: Content, control: Control): number | null {
  const pass = newPass(inputOf(source, control))
  pass.isMeasuring = true
  pass.addProblem = (severity) => {
    if (severity === 'error') throw unsound
  }
  try {
    decoderOver(pass, 'check').run(decode)
  } catch (error) {
    if (error !== unsound) throw error
  }
  return pass.soundEnd
}
