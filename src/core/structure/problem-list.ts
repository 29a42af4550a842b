import { plural } from '@shared/display'
import type { Problem } from '@shared/structure'

/** Gathers problems, listing only the first few of each kind and counting the rest. */
export class ProblemList {
  private readonly listed: Problem[] = []
  private readonly kinds = new Map<string, { count: number; firstUnlisted?: Problem }>()

  constructor(private readonly listedPerKind = 20) {}

  add(kind: string, problem: Problem): void {
    const tally = this.kinds.get(kind) ?? { count: 0 }
    this.kinds.set(kind, tally)
    if (++tally.count <= this.listedPerKind) this.listed.push(problem)
    else tally.firstUnlisted ??= problem
  }

  /** In the order of their bytes. */
  toArray(): Problem[] {
    const problems = [...this.listed]
    for (const { count, firstUnlisted } of this.kinds.values()) {
      if (!firstUnlisted) continue
      const more = count - this.listedPerKind - 1
      const rest = more > 0 ? ` The same goes for ${plural(more, 'more place')}.` : ''
      problems.push({ ...firstUnlisted, message: firstUnlisted.message + rest })
    }
    return problems.sort((a, b) => a.offset - b.offset)
  }
}
