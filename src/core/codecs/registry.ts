import { UserError } from '@shared/errors'
import type { Codec } from './codec'

export const codecs: Codec[] = Object.values(
  import.meta.glob<Codec | Codec[]>('../**/*.codec.ts', { eager: true, import: 'default' }),
)
  .flat()
  .sort((a, b) => a.order - b.order)

export function codecById(id: string): Codec {
  const codec = codecs.find((candidate) => candidate.id === id)
  if (!codec)
    throw new UserError(`There is no form named "${id}". Use one of: ${codecs.map((c) => c.id).join(', ')}.`)
  return codec
}
