// What may come next in a template. It goes by lines, since the text is rarely valid YAML while it is being typed.

export interface Offer {
  label: string
  detail?: string
  /** A key is completed with its colon. */
  isKey?: boolean
}

const typeKeys = {
  meta: 'id, byte order, imports',
  doc: 'what it means',
  seq: 'fields in order',
  instances: 'fields by position or formula',
  types: 'structures',
  enums: 'names for numbers',
  params: 'parameters',
}

const metaKeys = {
  id: 'its name in the library',
  title: 'its name for people',
  'file-extension': 'offers it for such files',
  endian: 'byte order',
  'bit-endian': 'bit order',
  encoding: 'of its strings',
  imports: 'other templates',
}

const fieldKeys = {
  id: 'its name',
  type: 'a number, string or structure',
  size: 'in bytes',
  'size-eos': 'takes the rest',
  contents: 'bytes that must match',
  enum: 'names its values',
  if: 'only when',
  repeat: 'eos, expr or until',
  'repeat-expr': 'how many',
  'repeat-until': 'true of the last, _',
  encoding: 'of the string',
  terminator: 'the byte that ends it',
  process: 'xor, rol, ror or zlib',
  valid: 'allowed values',
  doc: 'what it means',
}

const instanceKeys = { pos: 'its offset', io: 'its stream', value: 'a formula', ...fieldKeys }
const numberTypes = ['u', 's'].flatMap((sign) => [1, 2, 4, 8].map((size) => sign + size)).concat('f4', 'f8')
const orders = ['le', 'be']
const builtInTypes = numberTypes
  .flatMap((type) => [type, ...(type.endsWith('1') ? [] : orders.map((order) => type + order))])
  .concat('str', 'strz', 'b1', 'b4')

const fixedValues: Record<string, string[] | undefined> = {
  endian: orders,
  'bit-endian': orders,
  repeat: ['eos', 'expr', 'until'],
  encoding: ['UTF-8', 'ASCII', 'UTF-16LE', 'UTF-16BE', 'ISO-8859-1', 'Shift_JIS'],
  process: ['zlib', 'xor(0xff)', 'rol(1)', 'ror(1)'],
  'size-eos': ['true'],
}
const formulaKeys = /^(size|if|repeat-expr|repeat-until|pos|io|value|switch-on|valid|expr)$/

const keyLine = /^([ -]*)([\w-]+):/

/** Each line that has a key, with the keys that it stands under, innermost first. */
function* keysOf(lines: string[]): Generator<{ key: string; under: string[]; line: string }> {
  let open: { key: string; indent: number }[] = []
  for (const line of lines) {
    const [, lead, key] = keyLine.exec(line) ?? []
    if (!key) continue
    open = open.filter(({ indent }) => indent < lead.length)
    yield { key, under: open.map((outer) => outer.key), line }
    open.unshift({ key, indent: lead.length })
  }
}

function keysUnder([parent, grandparent]: string[]): Record<string, string> {
  if (parent === undefined || grandparent === 'types') return typeKeys
  if (grandparent === 'instances') return instanceKeys
  if (parent === 'type') return { 'switch-on': 'a formula', cases: 'a type for each value' }
  if (parent === 'valid') return { eq: 'equal to', min: 'at least', max: 'at most', 'any-of': 'one of' }
  return parent === 'meta' ? metaKeys : parent === 'seq' || parent === 'params' ? fieldKeys : {}
}

/** The offers at the end of `before`, whose last word they replace. */
export function offersAt(before: string, after: string): Offer[] {
  const lines = before.split('\n')
  const line = lines.pop() ?? ''
  const current = keyLine.test(line) ? line : `${/^[ -]*/.exec(line)![0]}key:`
  const { key, under } = [...keysOf([...lines, current])].at(-1)!
  if (current !== line)
    return Object.entries(keysUnder(under)).map(([label, detail]) => ({ label, detail, isKey: true }))

  const all = [...keysOf((before + after).split('\n'))]
  const namedUnder = (parent: string): string[] =>
    all.flatMap(({ key, under }) => (under[0] === parent ? key : []))
  const ids = all.flatMap(({ key, under, line }) =>
    key === 'id' && under[0] !== 'meta' ? (/id: *(\w+)/.exec(line)?.[1] ?? []) : [],
  )
  const labels =
    key === 'type' || under[0] === 'cases'
      ? [...namedUnder('types'), ...builtInTypes]
      : key === 'enum'
        ? namedUnder('enums')
        : formulaKeys.test(key)
          ? [...ids, ...namedUnder('instances'), '_io', '_parent', '_root', '_index']
          : (fixedValues[key] ?? [])
  return [...new Set(labels)].map((label) => ({ label }))
}
