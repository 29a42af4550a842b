import { UserError } from '@shared/errors'
import type { TemplateParser } from '@shared/templates'
import type { Content } from '../bytes/content'
import type { Control } from '../jobs/job'
import type { JsonWriter } from '../structure/json-text'
import { compile, type Scope } from './compiler/expressions'
import { applyTemplate } from './engine'
import { Fault } from './language/document'
import { parseExpression } from './language/syntax'
import { any, itemOf, type Type } from './language/types'
import { loadEncodings } from './runtime/encodings'
import { positionOf, Stream, Struct, type Reading } from './runtime/model'
import { Repeat } from './runtime/repeat'
import { sizeOf } from './runtime/sequences'
import { limits, LongText, Misfit, Span, textOf, type Value } from './runtime/values'

/** Writes values as JSON. What does not fit is left out, and noted. */
class Dump {
  /** The structures that are being written. An instance that leads back to one is left out. */
  private readonly open = new Set<Struct>()

  constructor(
    private readonly out: JsonWriter,
    private readonly context: Reading,
    private readonly note: (misfit: Misfit) => void,
  ) {}

  value(value: Value, type: Type): void {
    const { out } = this
    const itemType = itemOf(type) ?? any
    if (value instanceof Struct) this.struct(value)
    else if (value instanceof Repeat) this.repeat(value, itemType)
    else if (value instanceof Span) out.bytes(value.length, (start, count) => value.read(start, count))
    else if (Buffer.isBuffer(value))
      out.bytes(value.length, (start, count) => value.subarray(start, start + count))
    else if (value instanceof LongText) out.scalar(textOf(value))
    else if (value instanceof Stream)
      out.raw(
        `{"size":${value.end - value.start},"pos":${Math.ceil(positionOf(value, this.context)) - value.start}}`,
      )
    else if (Array.isArray(value))
      out.group('[]', (next) => value.forEach((item: Value) => (next(), this.value(item, itemType))))
    else {
      const scalar = value as Exclude<Value, object>
      out.scalar((type.kind === 'enum' && scalar !== null && type.spec.names[String(scalar)]) || scalar)
    }
  }

  private fits({ fault, value }: Reading): boolean {
    if (fault) this.note(fault)
    return !fault || value instanceof Struct
  }

  private repeat(list: Repeat, type: Type): void {
    this.out.group('[]', (next) => {
      for (let index = 0; list.has(index); index++) {
        const item = list.item(index)
        if (!this.fits(item)) continue
        next()
        this.value(item.value, type)
      }
    })
    if (list.fault) this.note(list.fault)
  }

  private struct(struct: Struct): void {
    if (this.open.has(struct) || struct.isLoop) return this.out.scalar(null)
    if (this.open.size > limits.depth)
      throw new Misfit('limit', `is nested too deeply: the limit is ${limits.depth} levels`)
    if (struct.origin?.fault) this.note(struct.origin.fault)
    struct.run.step(struct.io.space, struct.start)
    this.open.add(struct)
    this.out.group('{}', (next) => {
      const write = (r: Reading): void => {
        if (!this.fits(r)) return
        next(r.member!.spec.id)
        this.value(r.value, r.member!.type)
      }
      struct.readFields().forEach(write)
      for (const member of struct.layout.instances) write(struct.instance(member, null))
    })
    this.open.delete(struct)
  }
}

/**
 * Gives a function that writes the value of an expression at the root. `note` gets each reason why one is incomplete.
 * The function gives false if the data that the expression needs does not fit.
 */
export async function answerer(
  parser: TemplateParser,
  source: Content,
  control: Control,
  out: JsonWriter,
  note: (message: string) => void,
): Promise<(text: string) => Promise<boolean>> {
  const { root, program } = await applyTemplate(
    parser,
    parser.range ? source.slice(parser.range) : source,
    control,
  )
  const context = root.context()
  const { spec } = root.layout
  const query: Scope['query'] = {
    look: (evaluate) => evaluate(context),
    sizeOf(list, r) {
      if (!(list instanceof Repeat)) return sizeOf(list, r)
      list.has(Infinity)
      if (list.fault && !spec.keepsPartial) note(list.fault.message)
      return list.count
    },
  }
  return async (text) => {
    try {
      const expression = parseExpression({ kind: 'scalar', origin: { text }, at: 0, text, value: text })
      const { type, evaluate } = compile(expression, { around: program, self: spec, query })
      await loadEncodings(program.encodings.keys())
      const value = evaluate(context)
      new Dump(out, context, ({ message }) => note(message)).value(value, type)
      return true
    } catch (error) {
      if (error instanceof Fault)
        throw new UserError(`In "${text}", at column ${error.toPlain().column}: ${error.message}`)
      if (error instanceof Misfit && !error.range) throw new UserError(`"${text}" ${error.reason}.`)
      note(context.placed(error).message)
      return false
    }
  }
}
