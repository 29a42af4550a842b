import type { ValueTypeId } from '@shared/values/value-types'

export interface ValueField {
  id: ValueTypeId
  /** The full name, for a screen reader, the tooltip and the undo step. */
  name: string
}

export interface ValueRow {
  label: string
  /** Stands in for the label where little-endian order has a name of its own. */
  littleLabel?: string
  fields: ValueField[]
}

const row = (label: string, id: ValueTypeId, name: string = id): ValueRow => ({
  label,
  fields: [{ id, name }],
})

const integerPair = (bits: 8 | 16 | 24 | 32): ValueRow => ({
  label: `u${bits} · i${bits}`,
  fields: ([`uint${bits}`, `int${bits}`] as const).map((id) => ({ id, name: id })),
})

export const valueGroups: ValueRow[][] = [
  [
    row('bits', 'bits'),
    ...([8, 16, 24, 32] as const).map(integerPair),
    row('u64', 'uint64'),
    row('i64', 'int64'),
  ],
  [row('f16', 'float16'), row('bf16', 'bfloat16'), row('f32', 'float32'), row('f64', 'float64')],
  [row('UTF-8', 'utf8Character', 'UTF-8 character'), row('UTF-16', 'utf16Character', 'UTF-16 character')],
  [row('ULEB128', 'uleb128', 'ULEB128'), row('SLEB128', 'sleb128', 'SLEB128')],
  [
    row('Unix 32', 'unix32', 'Unix 32-bit time (UTC)'),
    row('Unix 64', 'unix64', 'Unix 64-bit time (UTC)'),
    row('Unix ms', 'unixMilliseconds', 'Unix ms time (UTC)'),
    row('DOS', 'dosTime', 'DOS time'),
    row('FILETIME', 'filetime', 'FILETIME (UTC)'),
  ],
  [
    { ...row('RGB', 'rgb', 'colour'), littleLabel: 'BGR' },
    { ...row('RGBA', 'rgba', 'colour with alpha'), littleLabel: 'BGRA' },
    row('GUID', 'guid', 'GUID'),
  ],
]
