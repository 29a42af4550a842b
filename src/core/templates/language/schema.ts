import { Fault, type Faults, type Node } from './document'
import {
  asByte,
  asChoice,
  asExpression,
  asFlag,
  asList,
  asMap,
  asName,
  asScalar,
  asSwitch,
  Entries,
} from './entries'
import type { Attribute, Defaults, EnumSpec, Rule, TypeSpec } from './spec'
import { parseProcess, parseType, parseTypeName, type Call, type TypeName } from './syntax'

const keys = (text: string): string[] => text.split(' ')
const typeKeys = keys('meta doc doc-ref to-string params seq instances types enums')
const metaKeys = keys(
  'id title application file-extension xref tags license ks-version ks-debug ks-opaque-types imports encoding endian bit-endian',
)
const readKeys = keys(
  'doc doc-ref type size size-eos contents enum if repeat repeat-expr repeat-until encoding terminator consume include eos-error pad-right process valid parent',
)
const roleKeys = {
  param: keys('id type enum doc doc-ref'),
  field: ['id', ...readKeys],
  pointer: ['pos', 'io', ...readKeys],
  value: keys('value if enum doc doc-ref'),
}
const roleNames = {
  param: 'A parameter',
  field: 'A field',
  pointer: 'An instance',
  value: 'An instance with a value',
}

const asText = (node: Node, what: string): string => asScalar(node, what).text
const asOrder = (node: Node, what: string): boolean => asChoice(node, what, ['le', 'be']) === 'le'
const asCall = (node: Node, what: string): Call => parseType(asScalar(node, what, 'the name of a type'))
const asTypeName = (node: Node, what: string): TypeName => parseTypeName(asScalar(node, what, 'a name'))

function asContents(node: Node, what: string): Buffer {
  if (node.kind !== 'list') {
    const { value, text } = asScalar(node, what, 'text or a list of bytes')
    if (typeof value === 'string') return Buffer.from(text)
    throw new Fault(node, `${what} must be text or a list of bytes. Write [${text}] or "${text}".`)
  }
  const parts = node.items.map((item) =>
    item.kind === 'scalar' && typeof item.value === 'string'
      ? Buffer.from(item.value)
      : Buffer.of(asByte(item, 'A byte of "contents"')),
  )
  return Buffer.concat(parts)
}

function asTerminator(node: Node, what: string): Buffer {
  const items = node.kind === 'list' && node.items.length > 0 ? node.items : [node]
  return Buffer.from(items.map((item) => asByte(item, what)))
}

function asRules(node: Node, what: string): Rule[] {
  const rule = (kind: Exclude<Rule['kind'], 'in-enum'>, nodes: Node[]): Rule => ({
    kind,
    operands: nodes.map((operand) => asExpression(operand, what)),
    text: nodes.map((operand) => asText(operand, what).trim()).join(', '),
  })
  if (node.kind !== 'map') return [rule('eq', [node])]
  const entries = new Entries(node, what, keys('eq min max any-of in-enum expr'))
  if (entries.get('in-enum', asFlag) === false)
    entries.refuse('in-enum', 'can only be true. Leave it out instead')
  const rules = [
    ...(['eq', 'min', 'max', 'expr'] as const).map((kind) =>
      entries.get(kind, (operand) => rule(kind, [operand])),
    ),
    entries.get('any-of', (list, what) => rule('any-of', asList(list, what))),
    entries.get('in-enum', (place): Rule => ({ kind: 'in-enum', place })),
  ]
  return rules.filter((found) => found !== undefined)
}

function repeatOf(entries: Entries): Attribute['repeat'] {
  const kind = entries.get('repeat', (node, what) =>
    asChoice<'eos' | 'expr' | 'until'>(node, what, ['eos', 'expr', 'until']),
  )
  if (kind && kind !== 'eos' && !entries.has(`repeat-${kind}`))
    entries.refuse('repeat', `is ${kind}, so "repeat-${kind}" is needed too`)
  for (const other of ['expr', 'until'])
    if (other !== kind) entries.refuse(`repeat-${other}`, `needs "repeat: ${other}"`)
  return kind === 'eos'
    ? { kind }
    : kind && { kind, expression: entries.need(`repeat-${kind}`, asExpression) }
}

function readAttribute(node: Node, owner: TypeSpec, role: Attribute['role'], name: Node | string): Attribute {
  const entries = new Entries(node, roleNames[role], roleKeys[role])
  const idNode = typeof name === 'string' ? entries.get('id', (id) => id) : name
  const id = idNode ? asName(idNode, 'An id') : (name as string)
  if (owner.attributes.has(id))
    throw new Fault(idNode ?? node, `${owner.name} already has something named "${id}".`)
  const common = {
    id,
    role,
    owner,
    place: idNode ?? node,
    doc: entries.doc,
    enum: entries.get('enum', asTypeName),
  }
  if (role === 'param') return { ...common, paramType: entries.get('type', asTypeName), rules: [] }

  const isToEnd = entries.get('size-eos', asFlag)
  if (isToEnd) entries.refuse('size', 'cannot go with "size-eos"')
  if (entries.has('contents'))
    for (const key of keys('type size-eos terminator pad-right process valid'))
      entries.refuse(key, 'cannot go with "contents"')
  return {
    ...common,
    type: entries.get('type', (type, what) =>
      type.kind === 'map' ? asSwitch(type, asCall) : asCall(type, what),
    ),
    if: entries.get('if', asExpression),
    value: entries.get('value', asExpression),
    pos: entries.get('pos', asExpression),
    io: entries.get('io', asExpression),
    parent: entries.get('parent', asExpression),
    repeat: repeatOf(entries),
    size: isToEnd ? 'eos' : entries.get('size', asExpression),
    contents: entries.get('contents', asContents),
    terminator: entries.get('terminator', asTerminator),
    padding: entries.get('pad-right', asByte),
    consume: entries.get('consume', asFlag),
    include: entries.get('include', asFlag),
    eosError: entries.get('eos-error', asFlag),
    encoding: entries.get('encoding', asText),
    process: entries.get('process', (process, what) => parseProcess(asScalar(process, what))),
    rules: entries.get('valid', asRules) ?? [],
  }
}

function readEnum(name: string, node: Node): EnumSpec {
  const spec: EnumSpec = { name, names: {}, values: new Map() }
  for (const { key, value } of asMap(node, 'An enum').entries.values()) {
    if (typeof key.value !== 'bigint')
      throw new Fault(key, `An enum's keys must be integers, but "${key.text}" is not.`)
    const what = "An enum's member"
    const label =
      value.kind === 'map'
        ? new Entries(value, what, keys('id doc doc-ref')).need('id', asName)
        : asName(value, what)
    if (spec.values.has(label)) throw new Fault(value, `${name} already has a member named "${label}".`)
    if (spec.names[String(key.value)]) throw new Fault(key, `${name} already has a member for ${key.value}.`)
    spec.values.set(label, key.value)
    spec.names[String(key.value)] = label
  }
  return spec
}

function checkVersion(node: Node, what: string): void {
  const { value, text } = asScalar(node, what)
  const match = /^(\d+)\.(\d+)(\.\d+)?$/.exec(typeof value === 'number' && value % 1 ? String(value) : text)
  if (!match) throw new Fault(node, `${what} must be a version such as '0.11', but it is "${text}".`)
  const [major, minor] = [Number(match[1]), Number(match[2])]
  if (major === 0 && minor < 6)
    throw new Fault(
      node,
      `${what} reads as ${match[0]}, but the oldest is 0.6. Put a version such as '0.10' in quotes.`,
    )
  if (major > 0 || minor > 11)
    throw new Fault(node, `This needs version ${text} of the language, but the latest known is 0.11.`)
}

function readMeta(node: Node, type: TypeSpec): void {
  const meta = new Entries(node, '"meta"', metaKeys)
  if (!type.outer) type.name = meta.need('id', asName)
  meta.get('ks-version', checkVersion)
  for (const name of meta.get('imports', asList) ?? []) asScalar(name, 'An import')
  type.title = meta.get('title', (title) => (title.kind === 'scalar' ? title.text.trim() : undefined))
  type.encoding = meta.get('encoding', asText) ?? type.encoding
  type.bitEndian = meta.get('bit-endian', asOrder) ?? type.bitEndian
  type.allowsOpaque = meta.get('ks-opaque-types', asFlag) ?? type.allowsOpaque
  type.keepsPartial = meta.get('ks-debug', asFlag) ?? type.keepsPartial
  meta.get('endian', (endian, what) => {
    if (endian.kind === 'map') type.endianSwitch = asSwitch(endian, asOrder)
    type.endian = type.endianSwitch ? 'calculated' : asOrder(endian, what)
  })
}

function readType(node: Node, name: string, outer: TypeSpec | undefined, faults: Faults): TypeSpec {
  const entries = new Entries(node, outer ? 'A type' : 'A template', typeKeys)
  const { endian, bitEndian, encoding, allowsOpaque, keepsPartial }: Defaults = outer ?? {}
  const type: TypeSpec = {
    ...{ name, outer, place: node, endian, bitEndian, encoding, allowsOpaque, keepsPartial },
    doc: entries.doc,
    label: entries.get('to-string', asExpression),
    attributes: new Map(),
    types: new Map(),
    enums: new Map(),
  }
  faults.attempt(node, () => entries[outer ? 'get' : 'need']('meta', (meta) => readMeta(meta, type)))

  const add = (item: Node, role: Attribute['role'], name: Node | string): void =>
    faults.attempt(item, () => {
      const attribute = readAttribute(item, type, role, name)
      type.attributes.set(attribute.id, attribute)
    })
  entries.get('params', asList)?.forEach((item, index) => add(item, 'param', `_param${index}`))
  entries.get('seq', asList)?.forEach((item, index) => add(item, 'field', `_unnamed${index}`))
  for (const { key, value } of entries.get('instances', asMap)?.entries.values() ?? [])
    add(value, value.kind === 'map' && value.entries.has('value') ? 'value' : 'pointer', key)
  for (const { key, value } of entries.get('enums', asMap)?.entries.values() ?? [])
    faults.attempt(key, () => type.enums.set(key.text, readEnum(asName(key, "An enum's name"), value)))
  for (const { key, value } of entries.get('types', asMap)?.entries.values() ?? [])
    faults.attempt(key, () =>
      type.types.set(key.text, readType(value, asName(key, "A type's name"), type, faults)),
    )
  return type
}

/** The top type of one file. It is whole only if no fault was added. */
export const readSpec = (document: Node, faults: Faults): TypeSpec | undefined =>
  faults.attempt(document, () => readType(document, 'template', undefined, faults))
