export type KeyOperator = 'xor' | 'and' | 'or' | 'add'

/** A size-keeping rewrite of a range: combine it with a repeating key, or reverse each word of `width` bytes. */
export type Transform = { operator: KeyOperator; key: Uint8Array } | { operator: 'swap'; width: number }
