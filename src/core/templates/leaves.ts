import { formatSize, hexBytes, plural, printable } from '@shared/display'
import { UserError } from '@shared/errors'
import type { ByteRange } from '@shared/range'
import { numberTypes, viewOf, type ByteOrder } from '@shared/values/numbers'
import type { Field } from '../structure/field-list'
import { encodeInteger, typedInteger, withBits } from '../structure/integers'
import type { Primitive, Type } from './language/types'
import { Reading, type Shape } from './runtime/model'
import { trimmedLength } from './runtime/reads'
import { LongText, Misfit, narrow, Span, type Value } from './runtime/values'

// How a value without parts is shown and edited.

type Facts = Partial<Field>
/** Gives the field's new bytes, and the value that they will be read as. */
type Encode = (text: string) => [bytes: Uint8Array, value: Value]

const shownTextLength = 512
const shownBytes = 32
const editedBytes = 256

function textFacts(text: string): Facts {
  const trimmed = text.replace(/(?<!\0)\0+$/, '')
  const more = trimmed.length > shownTextLength ? '…' : ''
  return { type: 'text', value: printable(trimmed.slice(0, shownTextLength)) + more, raw: trimmed }
}

export function valueFacts(value: Value, type: Type): Facts {
  if (typeof value === 'string') return textFacts(value)
  if (value instanceof LongText)
    return { type: 'text', value: `${printable(value.decode(value.span.read(0, shownTextLength)))}…` }
  if (value instanceof Span || Buffer.isBuffer(value)) {
    const isShort = value.length > 0 && value.length <= shownBytes
    return {
      value: isShort ? hexBytes(value instanceof Span ? value.read() : value) : formatSize(value.length),
    }
  }
  if (typeof value === 'object') return {}
  const isWide =
    typeof value === 'number' &&
    type.kind !== 'float' &&
    Number.isInteger(value) &&
    Math.abs(value) >= 2 ** 48
  const meaning = type.kind === 'enum' ? type.spec.names[String(value)] : undefined
  return { value: String(value), raw: isWide ? BigInt(value) : value, meaning }
}

/** An edit is held to the field's `valid`, as a built-in parser's is to its rule. */
function editor(r: Reading, range: ByteRange, text: string, encode: Encode): Field['edit'] {
  return {
    text,
    apply(typed) {
      // Not all bytes survive being shown and typed back: a NaN has many forms.
      if (typed === text) return []
      const [bytes, value] = encode(typed)
      const trial = Object.assign(new Reading(r.self, r.member, r.io, r.position, r.caller, r.depth), r, {
        value,
      })
      try {
        r.member!.validate?.(trial)
      } catch (error) {
        throw error instanceof Misfit
          ? new UserError(`That would not be valid: ${r.path} ${error.reason}.`)
          : error
      }
      return [{ offset: range.offset, length: range.length, bytes }]
    },
  }
}

const bytesAt = ({ io }: Reading, { offset, length }: ByteRange): Buffer =>
  io!.space.reader.bytes(offset, length)

function numberFacts(
  r: Reading,
  { kind, bits, little = r.self.isLittle }: Primitive,
  type: Type,
  range: ByteRange,
): Facts {
  const order: ByteOrder = little ? 'little' : 'big'
  const label = `${kind === 's' ? 'i' : kind}${bits}`
  if (kind === 'f') {
    const float = bits === 32 ? numberTypes.float32 : numberTypes.float64
    const raw = r.value as number
    const value = float.format(raw)
    const edit = editor(r, range, value, (text) => {
      const bytes = float.encode(text, little)
      return [bytes, float.read(viewOf(bytes), 0, little)]
    })
    return { type: label, value, raw, edit }
  }
  const { value, raw, meaning } = valueFacts(r.value, type)
  const isFlag = typeof raw === 'boolean'
  const names = isFlag ? { 0: 'false', 1: 'true' } : type.kind === 'enum' ? type.spec.names : undefined
  const shift = 8 * (little ? r.start - range.offset : range.offset + range.length - r.position)
  const place = kind === 'b' ? { shift, count: bits } : undefined
  const edit = editor(r, range, meaning ?? value!, (text) => {
    const typed = typedInteger(r.member!.spec.id, text, { bits, signed: kind === 's' }, { names })
    const bytes = place
      ? withBits(bytesAt(r, range), order, place, typed)
      : encodeInteger(typed, range.length, order)
    return [bytes, isFlag ? typed === 1n : narrow(typed)]
  })
  return { type: label, value, raw: bits > 48 ? BigInt(raw!) : raw, meaning, bits: place, edit }
}

/** The length of a field never changes, since sizes and offsets elsewhere would then be wrong. */
function textEditor(
  r: Reading,
  { encoding, trim }: Extract<Shape, { kind: 'text' }>,
  range: ByteRange,
  shown: string,
): Field['edit'] {
  const { id, size, consume } = r.member!.spec
  const { terminator, include, padding } = trim
  const ending = terminator && !include ? terminator : Buffer.alloc(0)
  return editor(r, range, shown, (text) => {
    if (shown.includes('\ufffd') && text.includes('\ufffd'))
      throw new UserError(
        `${id} holds bytes that are not ${encoding.name}. Replace them, or edit its bytes instead.`,
      )
    const old = bytesAt(r, range)
    const isEnded =
      !size && consume !== false && ending.length > 0 && old.subarray(-ending.length).equals(ending)
    // Zeros at the end are not shown, so they stay, or serve as padding.
    const zeros = encoding.encode((r.value as string).slice(shown.length))
    const mayBeShorter =
      Boolean(size) && (terminator !== undefined || padding !== undefined || zeros.length > 0)
    const room = size ? range.length : range.length - zeros.length - (isEnded ? ending.length : 0)
    const typed = encoding.encode(text)
    if (mayBeShorter ? typed.length > room : typed.length !== room)
      throw new UserError(
        `${id} must take ${mayBeShorter ? 'at most' : 'exactly'} ${plural(room, 'byte')}, not ${typed.length}.`,
      )
    const bytes = Buffer.from(old)
    const read = (start: number, count: number): Buffer => bytes.subarray(start, start + count)
    const valueLength = (): number => trimmedLength({ length: bytes.length, read }, trim, r)
    // Whatever lies beyond the old text and the new is kept.
    Buffer.concat([typed, zeros, ending]).copy(bytes.fill(padding ?? 0, 0, valueLength()))
    const value = encoding.decode(read(0, valueLength()))
    const isEndMoved =
      !size &&
      include &&
      terminator &&
      !bytes.subarray(-terminator.length).equals(old.subarray(-terminator.length))
    if (textFacts(value).raw !== text || isEndMoved)
      throw new UserError(`${id} would not be read back as typed, because of its terminator or padding.`)
    return [bytes, value]
  })
}

function bytesEditor(r: Reading, range: ByteRange): Field['edit'] {
  return editor(r, range, hexBytes(bytesAt(r, range)), (text) => {
    const digits = text.replace(/\s/g, '')
    if (digits.length !== 2 * range.length || /[^\da-f]/i.test(digits))
      throw new UserError(`${r.member!.spec.id} must be ${plural(range.length, 'byte')} in hex.`)
    const bytes = Buffer.from(digits, 'hex')
    return [bytes, bytes]
  })
}

/** `range` is where the value lies in its own space. */
export function leafFacts(r: Reading, type: Type, range: ByteRange): Facts {
  const { shape, value } = r
  if (shape && 'bits' in shape) return numberFacts(r, shape, type, range)
  const facts = valueFacts(value, type)
  if (shape?.kind === 'bytes' && shape.note) facts.meaning = `Not broken down: ${shape.note}`
  const { process, contents, terminator, padding } = r.member!.spec
  if (!shape || process || contents || range.length === 0) return facts
  if (shape.kind === 'text' && typeof value === 'string')
    facts.edit = textEditor(r, shape, range, facts.raw as string)
  if (shape.kind === 'bytes' && range.length <= editedBytes && !terminator && padding === undefined)
    facts.edit = bytesEditor(r, range)
  return facts
}
