import { crc32 } from 'node:zlib'
import * as v from 'valibot'
import { countSchema, expectVersion, faultOf, stampSchema, StoredDataError } from '../stored-data'

// docs/saving.md describes this format.
export const logVersion = 2
export const logName = 'log'
export const dataName = 'data'

/** Entries are numbered from 1, in the order of the log. Number 0 is the data file. */
export const dataEntry = 0

const bytesSchema = v.pipe(v.string(), v.minLength(1), v.base64())
const marksSchema = v.pipe(v.array(v.tuple([countSchema, countSchema, countSchema])), v.minLength(1))

/** Each entry stands for a run of bytes, and refers only to earlier ones. */
const entrySchema = v.union([
  v.tuple([v.literal('join'), v.array(countSchema)]),
  v.tuple([v.literal('part'), countSchema, countSchema, countSchema]),
  v.tuple([v.literal('file'), v.string(), stampSchema]),
  v.tuple([v.literal('pattern'), bytesSchema]),
  v.tuple([v.literal('key'), countSchema, v.picklist(['xor', 'and', 'or', 'add']), bytesSchema]),
  v.tuple([v.literal('swap'), countSchema, v.pipe(countSchema, v.minValue(1))]),
  v.tuple([v.literal('patch'), countSchema, countSchema, marksSchema]),
])

const stateSchema = v.object({
  entries: v.array(entrySchema),
  /** The document. Null if it is just its file. */
  root: v.nullable(countSchema),
  dataLength: countSchema,
  tab: v.unknown(),
})

const successionSchema = v.object({
  from: stampSchema,
  to: stampSchema,
  moves: v.array(v.object({ offset: countSchema, length: countSchema, position: countSchema })),
  /** The save is that of another tab. */
  byOther: v.optional(v.boolean()),
})

export type Entry = v.InferOutput<typeof entrySchema>
export type StateRecord = v.InferOutput<typeof stateSchema>
export type SuccessionRecord = v.InferOutput<typeof successionSchema>

const checksumOf = (json: Uint8Array | string): string => crc32(json).toString(16).padStart(8, '0')

export function encodeLine(record: { version: number } | StateRecord | SuccessionRecord): string {
  const json = JSON.stringify(record)
  return `${checksumOf(json)} ${json}\n`
}

export interface ParsedLog {
  version: number
  entries: Entry[]
  state: StateRecord | null
  successions: SuccessionRecord[]
  /** How many bytes were good. */
  length: number
  /** Why the rest could not be used. A last line that a crash cut short is no fault. */
  fault: string | null
}

export function parseLog(bytes: Buffer): ParsedLog {
  const log: ParsedLog = {
    version: logVersion,
    entries: [],
    state: null,
    successions: [],
    length: 0,
    fault: null,
  }
  try {
    for (let end; (end = bytes.indexOf('\n', log.length)) >= 0; log.length = end + 1) {
      const json = bytes.subarray(log.length + 9, end)
      if (bytes.toString('latin1', log.length, log.length + 8) !== checksumOf(json))
        throw StoredDataError.damaged()
      const record = JSON.parse(json.toString()) as Record<string, unknown>
      if (log.length === 0) log.version = expectVersion(record.version, logVersion)
      else if ('moves' in record) log.successions.push(v.parse(successionSchema, record))
      else for (const entry of (log.state = v.parse(stateSchema, record)).entries) log.entries.push(entry)
    }
    const header = encodeLine({ version: logVersion })
    if (log.length === 0 && !header.startsWith(bytes.toString('latin1'))) throw StoredDataError.damaged()
  } catch (error) {
    log.fault = faultOf(error)
  }
  return log
}
