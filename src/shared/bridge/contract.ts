import * as v from 'valibot'
import type { PackedError } from '../errors'
import type { Json } from '../structure'

/** Something the renderer may ask of the main process, which checks the arguments against `schema`. */
export interface Call<Args, Result, Item = never> {
  readonly name: string
  readonly schema: v.GenericSchema<Args>
  /** Never set: it only carries the types. */
  readonly signature?: () => { result: Result; item: Item }
}

/** `defineCall<Result, StreamedItem>()('name', { argument: schema })` */
export const defineCall =
  <Result = void, Item = never>() =>
  <Entries extends v.ObjectEntries>(
    name: string,
    entries: Entries,
  ): Call<v.InferOutput<v.StrictObjectSchema<Entries, undefined>>, Result, Item> => ({
    name,
    schema: v.strictObject(entries) as v.GenericSchema<
      v.InferOutput<v.StrictObjectSchema<Entries, undefined>>
    >,
  })

/** Something the main process tells a window unasked. */
export interface BridgeEvent<Payload> {
  readonly name: string
  /** Never set: it only carries the type. */
  readonly signature?: (payload: Payload) => Payload
}

export const defineEvent = <Payload>(name: string): BridgeEvent<Payload> => ({ name })

export type Reply = { ok: true; result: unknown } | { ok: false; error: PackedError }

export type Push =
  | { kind: 'event'; name: string; payload: unknown }
  | { kind: 'progress'; callId: number; done: number; total: number }
  | { kind: 'item'; callId: number; item: unknown }

/** All that the preload script gives the page, as `window.bytescope`. */
export interface Bridge {
  platform: string
  /** The reply comes after everything that the call pushed, so by then the page's state is up to date. */
  invoke(callId: number, name: string, args: unknown): Promise<Reply>
  cancel(callId: number): void
  /** Says that a streamed item has been dealt with, which lets the next one come. */
  acknowledge(callId: number): void
  listen(receive: (push: Push) => void): void
  /** Opens dropped files, and gives the indexes of those with no path. The page never sees or names a path. */
  openDropped(files: File[]): number[]
}

/** The most bytes that one call may read or carry. */
export const transferLimit = 1 << 20

export const offsetSchema = v.pipe(v.number(), v.safeInteger(), v.minValue(0))
export const idSchema = offsetSchema
export const countSchema = (limit: number): v.GenericSchema<number> => v.pipe(offsetSchema, v.maxValue(limit))
export const textSchema = (limit = 1024): v.GenericSchema<string> => v.pipe(v.string(), v.maxLength(limit))
export const rangeSchema = v.object({ offset: offsetSchema, length: offsetSchema })
export const boundedRangeSchema = (limit: number): typeof rangeSchema =>
  v.object({ offset: offsetSchema, length: countSchema(limit) as typeof offsetSchema })
export const bytesSchema = (limit = transferLimit): v.GenericSchema<Uint8Array> =>
  v.custom<Uint8Array>(
    (value) => value instanceof Uint8Array && value.length <= limit,
    `Expected at most ${limit} bytes`,
  )
export const jsonSchema: v.GenericSchema<Json> = v.lazy(() =>
  v.union([
    textSchema(transferLimit),
    v.number(),
    v.boolean(),
    v.null(),
    v.array(jsonSchema),
    v.record(v.string(), jsonSchema),
  ]),
)
