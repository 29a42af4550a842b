import { formatSize, plural } from '@shared/display'
import type { ByteRange } from '@shared/range'
import type { Fix, Grounds, Problem, Severity } from '@shared/structure'
import type { Patch } from '../bytes/patches'

/** A function is called only if its problem is listed, for faults that may come by the million. */
export type Message = string | (() => string)

/** Gathers problems, listing only the first few of each kind and counting the rest. */
export class Findings {
  hasError = false
  private readonly listed: Problem[] = []
  private readonly kinds = new Map<string, { count: number; firstUnlisted?: Problem }>()

  /** Ranges are kept within `size`. */
  constructor(
    private readonly size: number,
    private readonly listedPerKind = 20,
  ) {}

  add(severity: Severity, kind: string, range: ByteRange, message: Message, fix?: Fix): void {
    this.hasError ||= severity === 'error'
    const tally = this.kinds.get(kind) ?? { count: 0 }
    this.kinds.set(kind, tally)
    if (++tally.count > this.listedPerKind + 1) return
    const offset = Math.min(range.offset, this.size)
    const length = Math.min(range.length, this.size - offset)
    const text = typeof message === 'string' ? message : message()
    const problem = { severity, message: text, offset, length, ...(fix && { fix }) }
    if (tally.count <= this.listedPerKind) this.listed.push(problem)
    else tally.firstUnlisted = problem
  }

  error(kind: string, range: ByteRange, message: Message, fix?: Fix): void {
    this.add('error', kind, range, message, fix)
  }

  warning(kind: string, range: ByteRange, message: Message, fix?: Fix): void {
    this.add('warning', kind, range, message, fix)
  }

  info(kind: string, range: ByteRange, message: Message, fix?: Fix): void {
    this.add('info', kind, range, message, fix)
  }

  has(kind: string): boolean {
    return this.kinds.has(kind)
  }

  /** In the order of their bytes. */
  toArray(): Problem[] {
    const problems = [...this.listed]
    for (const { count, firstUnlisted } of this.kinds.values()) {
      if (!firstUnlisted) continue
      const more = count - this.listedPerKind - 1
      const rest = more > 0 ? ` The same goes for ${plural(more, 'more place')}.` : ''
      problems.push({ ...firstUnlisted, message: firstUnlisted.message + rest, ...(more > 0 && { more }) })
    }
    return problems.sort((a, b) => a.offset - b.offset)
  }
}

/** A fix that is a few small patches, known as soon as the problem is. */
export function patchFix(label: string, patches: Patch[], grounds: Grounds): Fix {
  const args = patches.map(({ offset, length, bytes }) => [
    offset,
    length,
    Buffer.from(bytes).toString('hex'),
  ])
  const dropsBytes = patches.some(({ length, bytes }) => length > bytes.length)
  return {
    label,
    ...grounds,
    change: { owner: 'parsing', name: 'patch', args },
    ...(dropsBytes && { dropsBytes }),
  }
}

/** The arguments of a warning about bytes after `what`, where the file ends by its own account. */
export const trailingProblem = (range: ByteRange, what: string): Parameters<Findings['warning']> => [
  'trailing',
  range,
  `The file goes on for ${formatSize(range.length)} after ${what}.`,
  patchFix('Remove the trailing bytes', [{ ...range, bytes: Buffer.alloc(0) }], {
    kind: 'salvage',
    note: 'Whatever those bytes hold is lost.',
  }),
]
