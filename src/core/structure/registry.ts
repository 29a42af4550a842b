import { UserError } from '@shared/errors'
import type { Format, Operations } from './format'

export const formats: Format[] = Object.values(
  import.meta.glob<Format>(['../formats/*.ts', '../formats/*/format.ts'], { eager: true, import: 'default' }),
)

/** Owners of operations that belong to no one format export them from an `operations.ts`. */
const otherOwners = Object.values(
  import.meta.glob<Operations>(['./operations.ts', '../identify/*/operations.ts'], {
    eager: true,
    import: 'default',
  }),
)

export function formatById(id: string): Format {
  const format = formats.find((candidate) => candidate.id === id)
  if (!format)
    throw new UserError(
      `There is no parser named "${id}". Use one of: ${formats.map((f) => f.id).join(', ')}.`,
    )
  return format
}

export function findOperation<Table extends 'changes' | 'streams'>(
  table: Table,
  { owner, name }: { owner: string; name: string },
): NonNullable<Operations[Table]>[string] {
  const entries = [...formats, ...otherOwners].find(({ id }) => id === owner)?.[table]
  if (!entries || !Object.hasOwn(entries, name))
    throw new UserError(`There is no operation ${owner}.${name}.`)
  return entries[name] as NonNullable<Operations[Table]>[string]
}
