import type { Program } from './compiler/program'
import { Struct, type Reading } from './runtime/model'

/** A signature as strong as three bytes is enough. Zeros are everywhere, so four count as one. */
export const convincingStrength = 3
const fieldLimit = 64
const headLimit = 2 ** 20

/**
 * How well the data bears out what a template demands at fixed places: its `contents`, and the values that `valid`
 * names. Zero if there is no such demand, or if any is not met.
 */
export function signatureStrength(root: Struct, program: Program): number {
  let strength = 0
  let isRefuted = false
  let budget = fieldLimit

  /** Says whether what follows is still at a fixed place. */
  function weigh(r: Reading): boolean {
    const { spec } = r.member!
    isRefuted ||= r.fault?.kind === 'invalid'
    if (r.value instanceof Struct && !visit(r.value) && r.isOpen) return false
    if (r.fault) return false
    if (spec.contents || spec.rules.some(({ kind }) => kind === 'eq' || kind === 'any-of')) {
      const bytes = r.io!.space.reader.bytes(r.range.offset, Math.min(r.range.length, 64))
      if (r.start % 1 === 0 && r.position % 1 === 0) for (const byte of bytes) strength += byte ? 1 : 1 / 4
    }
    return program.bitsOf(spec) !== undefined
  }

  function visit(struct: Struct): boolean {
    const { fields, instances } = struct.layout
    const isSimple = ({ spec }: (typeof fields)[number]): boolean =>
      budget-- > 0 &&
      !spec.if &&
      !spec.process &&
      !(spec.type && 'cases' in spec.type) &&
      (Boolean(spec.size) || !spec.terminator)
    const isFixed = fields.every(
      (member) => isSimple(member) && !member.spec.repeat && weigh(struct.field(member.slot)),
    )
    for (const member of instances) {
      const { pos, io, repeat } = member.spec
      if (pos?.kind === 'integer' && pos.value < headLimit && !io && !repeat && isSimple(member))
        weigh(struct.instance(member, null))
    }
    return isFixed
  }

  visit(root)
  return isRefuted ? 0 : strength
}
