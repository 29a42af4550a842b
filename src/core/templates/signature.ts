import type { Program } from './compiler/program'
import type { Attribute } from './language/spec'
import { Struct, type Reading } from './runtime/model'
import { Repeat } from './runtime/repeat'

/** A signature as strong as three bytes is enough. Zeros are everywhere, so four count as one. */
export const convincingStrength = 3
const fieldLimit = 64

/**
 * How well the data bears out what a template demands at fixed places: its `contents`, the values that `valid` names,
 * and a wide enum at the very start. Zero if there is no such demand, or if any is not met.
 */
export function signatureStrength(root: Struct, program: Program): number {
  let strength = 0
  let isRefuted = false
  let budget = fieldLimit

  function isDemanded({ member, value, start, position }: Reading): boolean {
    const { spec, type } = member!
    if (spec.contents || spec.rules.some(({ kind }) => kind === 'eq' || kind === 'any-of')) return true
    return (
      type.kind === 'enum' && start === 0 && position >= 4 && type.spec.names[String(value)] !== undefined
    )
  }

  /** Says whether what follows is still at a fixed place. */
  function weigh(r: Reading): boolean {
    const { value, range } = r
    isRefuted ||= r.fault?.kind === 'invalid'
    if (value instanceof Repeat) {
      if (value.has(0)) weigh(value.item(0))
      return false
    }
    if ((value instanceof Struct && !visit(value) && r.isOpen) || r.fault) return false
    if (isDemanded(r) && r.start % 1 === 0 && r.position % 1 === 0)
      for (const byte of r.io!.space.reader.bytes(range.offset, Math.min(range.length, 64)))
        strength += byte ? 1 : 1 / 4
    return program.bitsOf(r.member!.spec) !== undefined
  }

  /** Whether it is always there, and quick to read. */
  const isSimple = ({ if: test, process, type, size, terminator }: Attribute): boolean =>
    budget-- > 0 &&
    !test &&
    !process &&
    !terminator &&
    (!type || ('path' in type && (Boolean(size) || type.path[0] !== 'strz')))

  function visit(struct: Struct): boolean {
    const { fields, instances } = struct.layout
    const isFixed = fields.every(({ spec, slot }) => isSimple(spec) && weigh(struct.field(slot)))
    for (const member of isFixed || struct === root ? instances : []) {
      const { pos, io } = member.spec
      if (pos?.kind === 'integer' && !io && isSimple(member.spec)) weigh(struct.instance(member, null))
    }
    return isFixed
  }

  visit(root)
  return isRefuted ? 0 : strength
}
