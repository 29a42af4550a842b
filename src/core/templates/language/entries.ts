import { Fault, type Mapping, type Node, type Scalar } from './document'
import type { Switch } from './spec'
import { parseExpression, type Expression } from './syntax'

// Takes YAML nodes as what a template needs them to be, or says what they should have been.

function mistaken(node: Node, what: string, wanted: string): never {
  const found =
    node.kind !== 'scalar' ? `a ${node.kind}` : node.text === '' ? 'empty' : `"${node.text.slice(0, 40)}"`
  throw new Fault(node, `${what} must be ${wanted}, but it is ${found}.`)
}

export const asMap = (node: Node, what: string): Mapping =>
  node.kind === 'map' ? node : mistaken(node, what, 'a map of keys and values')

export const asList = (node: Node, what: string): Node[] =>
  node.kind === 'list' ? node.items : mistaken(node, what, 'a list')

export const asScalar = (node: Node, what: string, wanted = 'text'): Scalar =>
  node.kind === 'scalar' && node.value !== null ? node : mistaken(node, what, wanted)

export const asExpression = (node: Node, what: string): Expression =>
  parseExpression(asScalar(node, what, node.kind === 'scalar' ? 'an expression' : 'an expression in quotes'))

export function asName(node: Node, what: string): string {
  const { text } = asScalar(node, what, 'a name')
  const rule = 'a lower-case letter, then lower-case letters, digits or underscores'
  return /^[a-z][a-z\d_]*$/.test(text) ? text : mistaken(node, what, rule)
}

export function asChoice<Choice extends string>(node: Node, what: string, choices: Choice[]): Choice {
  const chosen = choices.find((choice) => node.kind === 'scalar' && node.text === choice)
  return chosen ?? mistaken(node, what, `one of ${choices.join(', ')}`)
}

export function asFlag(node: Node, what: string): boolean {
  const text = node.kind === 'scalar' ? node.text : ''
  return (
    /^(true|yes|on)$/i.test(text) ||
    (/^(false|no|off)$/i.test(text) ? false : mistaken(node, what, 'true or false'))
  )
}

export function asByte(node: Node, what: string): number {
  const value = node.kind === 'scalar' ? node.value : null
  return typeof value === 'bigint' && value >= 0 && value < 256
    ? Number(value)
    : mistaken(node, what, 'a number from 0 to 255')
}

/** The entries of a map. Keys that start with "-" belong to other tools. */
export class Entries {
  private readonly node: Mapping

  constructor(
    node: Node,
    private readonly what: string,
    allowed: string[],
  ) {
    this.node = asMap(node, what)
    for (const [name, { key }] of this.node.entries)
      if (!allowed.includes(name) && !name.startsWith('-'))
        throw new Fault(key, `${what} cannot have the key "${name}". It may have: ${allowed.join(', ')}.`)
  }

  has(key: string): boolean {
    return this.node.entries.has(key)
  }

  get<Result>(key: string, as: (node: Node, what: string) => Result): Result | undefined {
    const node = this.node.entries.get(key)?.value
    return node && as(node, `"${key}"`)
  }

  need<Result>(key: string, as: (node: Node, what: string) => Result): Result {
    if (!this.has(key)) throw new Fault(this.node, `${this.what} needs the key "${key}".`)
    return this.get(key, as)!
  }

  /** Refuses a key that is there. `reason` follows its name. */
  refuse(key: string, reason: string): void {
    const entry = this.node.entries.get(key)
    if (entry) throw new Fault(entry.key, `"${key}" ${reason}.`)
  }

  get doc(): string | undefined {
    return this.get('doc', (node, what) => (node.kind === 'scalar' ? node : asScalar(node, what)).text.trim())
  }
}

export function asSwitch<Outcome>(node: Node, as: (node: Node, what: string) => Outcome): Switch<Outcome> {
  const entries = new Entries(node, 'A switch', ['switch-on', 'cases'])
  return {
    on: entries.need('switch-on', asExpression),
    cases: [...entries.need('cases', asMap).entries.values()].map(({ key, value }) => ({
      when: key.text === '_' ? null : asExpression(key, 'A case'),
      then: as(value, 'A case'),
    })),
  }
}
