import { expect } from 'vitest'
import { Content } from '@core/bytes/content'
import { unsupervised } from '@core/jobs/job'
import { formatFor } from '@core/structure/registry'
import { fieldEdit, queryFields } from '@core/structure/tree/tree'
import { walk } from '@core/structure/tree/tree-queries'
import { matchTemplates, templateParser } from '@core/templates/library'
import type { Parser } from '@shared/structure'
import { bytesOf } from './unit'

/** A parser over some bytes, and the ways to use it. */
export function applied(parser: Parser, data: Uint8Array | Content) {
  const source = data instanceof Content ? data : Content.fromBytes(data)
  const root = () => formatFor(parser).fields(source, unsupervised)
  async function answers(...queries: string[]) {
    let text = ''
    const notes = await queryFields({ source, parser }, queries, { onItem: (piece) => void (text += piece) })
    return { lines: text.split('\n').slice(0, -1), notes }
  }
  return {
    source,
    parser,
    root,
    answers,
    /** The value of one expression, which must fit the data. */
    async value(query: string): Promise<unknown> {
      const { lines, notes } = await answers(query)
      if (notes.length > 0) throw new Error(notes[0])
      return JSON.parse(lines[0])
    },
    fields: async () => [...walk(await root())],
    problems: async () => (await formatFor(parser).check(source, unsupervised)).problems,
    edited: async (path: string, text: string) =>
      bytesOf(source.splice(await fieldEdit({ source, parser }, path, text))),
  }
}

/** `body` is a template without its `meta`: that says little-endian and UTF-8. */
export const templateText = (body: string) => `meta: { id: test, endian: le, encoding: UTF-8 }\n${body}`

/** Data may be given in hex. */
export const withTemplate = async (body: string, data: string | Uint8Array | Content = '') =>
  applied(
    await templateParser({ text: body.startsWith('meta:') ? body : templateText(body) }),
    typeof data === 'string' ? Buffer.from(data.replace(/\s/g, ''), 'hex') : data,
  )

/** The ids that match by signature, and by extension alone, each joined by commas. */
export async function matchedIds(bytes: Uint8Array | string, fileName?: string, folders: string[] = []) {
  const found = await matchTemplates({ source: Content.fromBytes(Buffer.from(bytes)), fileName }, folders)
  return [found.bySignature, found.byExtension].map((entries) => entries.map(({ id }) => id).join())
}

/** A shipped template over a sound file, once it is seen to be the only one found, and to find no problem. */
export async function shippedFor(id: string, bytes: Uint8Array, fileName: string) {
  const [bySignature, byExtension] = await matchedIds(bytes, fileName)
  const hasSignature = !['cbor', 'der', 'msgpack', 'protobuf'].includes(id)
  expect(hasSignature ? bySignature : byExtension).toBe(id)
  const parsed = applied(await templateParser({ id }), bytes)
  expect(await parsed.problems()).toEqual([])
  return parsed
}
