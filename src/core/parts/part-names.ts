import { basename } from 'node:path'

/** What the parts were cut from: their name without its number. */
export const wholeName = (part: string): string =>
  basename(part).replace(
    /[ ._-]*\(?(?:part|chunk)?[ ._-]*\d+(?:[ _-]*of[ _-]*\d+)?\)?(?=$|\.[a-z]\w*$)/i,
    '',
  ) || 'joined'

/** Text and numbers in turn: the odd indexes hold the numbers. */
const fieldsOf = (path: string): string[] => basename(path).split(/(\d+)/)

/** Orders names as people do, with 2 before 10. Equal names are ordered by their folders. */
export function sortNaturally(paths: string[]): string[] {
  const { compare } = new Intl.Collator('en', { numeric: true })
  return paths.toSorted((a, b) => compare(basename(a), basename(b)) || compare(a, b))
}

/** Names that differ in one number only. */
export interface NumberedRun {
  numbers: bigint[]
  paths: string[]
  /** The path of one of them, beside which the others would lie. */
  path: string
  nameOf(number: bigint): string
  /** The N of "part 1 of N". */
  total: bigint | null
  /** The first number has leading zeros, as a counter does and a year does not. */
  isPadded: boolean
}

/** Finds the runs among sorted paths. */
export function numberedRuns(paths: string[]): NumberedRun[] {
  const alike = new Map<string, { path: string; fields: string[] }[]>()
  for (const path of paths) {
    const fields = fieldsOf(path)
    const key = fields
      .filter((_, index) => index % 2 === 0)
      .join('/')
      .toLowerCase()
    if (!alike.get(key)?.push({ path, fields })) alike.set(key, [{ path, fields }])
  }
  return [...alike.values()].flatMap((members) => {
    const [{ path, fields }] = members
    const varying = fields.flatMap((field, index) =>
      index % 2 === 1 && members.some((other) => other.fields[index] !== field) ? [index] : [],
    )
    if (varying.length !== 1) return []
    const [at] = varying
    const isPadded = /^0./.test(fields[at])
    const nameOf = (number: bigint): string =>
      fields.with(at, String(number).padStart(isPadded ? fields[at].length : 0, '0')).join('')
    const total = /^[ ._-]*of[ ._-]*$/i.test(fields[at + 1]) && fields[at + 2] ? BigInt(fields[at + 2]) : null
    return [
      {
        numbers: members.map((member) => BigInt(member.fields[at])),
        paths: members.map((member) => member.path),
        path,
        nameOf,
        total,
        isPadded,
      },
    ]
  })
}
