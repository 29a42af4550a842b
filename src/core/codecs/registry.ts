import { UserError } from '@shared/errors'
import type { Codec, Reader } from './codec'

export const codecs: Codec[] = Object.values(
  import.meta.glob<Codec | Codec[]>('../**/*.codec.ts', { eager: true, import: 'default' }),
)
  .flat()
  .sort((a, b) => a.order - b.order)

export const readers: Reader[] = [...new Set(codecs.flatMap(({ reader }) => reader ?? []))]

const listed = (entries: { id: string }[]): string => [...new Set(entries.map(({ id }) => id))].join(', ')

export function codecById(id: string): Codec {
  const codec = codecs.find((candidate) => candidate.id === id)
  if (!codec) throw new UserError(`There is no form named "${id}". Use one of: ${listed(codecs)}.`)
  return codec
}

/** Takes a reader's own id, or that of any form it reads. */
export function readerById(id: string): Reader {
  const readable = codecs.filter(({ reader }) => reader)
  const reader = readers.find((one) => one.id === id) ?? readable.find((one) => one.id === id)?.reader
  if (!reader)
    throw new UserError(
      `There is no form named "${id}" to import. Use one of: ${listed([...readable, ...readers])}.`,
    )
  return reader
}
