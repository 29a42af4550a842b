import { csvCell } from '@shared/csv'
import type { FieldView, Inspection, Parser } from '@shared/structure'
import type { Content } from '../../bytes/content'
import type { Control } from '../../jobs/job'
import { identifyHere, type Codec } from '../codec'
import { ByteWriter } from '../../bytes/sink'

// Both forms put the fields first, so that a preview need not wait for the check of the whole file.

/** `names` leads from the top of the tree to the field. */
async function visitFields(
  source: Content,
  forced: Parser | undefined,
  control: Control,
  visit: (field: FieldView, names: string[]) => void,
): Promise<void> {
  const { rootOf, walk } = await import('../../structure/tree/tree-queries')
  const parser = forced ?? (await identifyHere(source)).parser
  if (!parser) return
  const names: string[] = []
  for (const field of walk(await rootOf({ source, parser }, control))) {
    control.progress(field.offset, source.size)
    names.splice(field.path.length - 1, Infinity, field.name)
    visit(field, names)
  }
}

async function inspectHere(
  source: Content,
  parser: Parser | undefined,
  control: Control,
): Promise<Inspection> {
  const { formatFor } = await import('../../structure/registry')
  const identity = await identifyHere(source)
  const id = parser ?? identity.parser
  const report = id ? await formatFor(id).check(source, control) : { headline: '', summary: {}, problems: [] }
  return { ...report, identity }
}

/** Standard output may be a terminal, so no control or bidirectional character is left raw. */
const toJson = (value: unknown): string =>
  JSON.stringify(value).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)

const json: Codec = {
  id: 'structure-json',
  label: 'Structure as JSON',
  group: 'Report',
  order: 500,
  extension: 'json',
  async encode(source, sink, control, { parser }) {
    const out = new ByteWriter(sink)
    let separator = ''
    out.text(`{\n  "version": 1,\n  "size": ${source.size},\n  "fields": [`)
    await visitFields(source, parser, control, ({ offset, length, type, value, meaning }, path) => {
      out.text(`${separator}\n    ${toJson({ path, offset, length, type, value, meaning })}`)
      separator = ','
    })
    const { identity, summary, problems } = await inspectHere(source, parser, control)
    const { name, mime, extension, encoding } = identity
    const lines = problems.map(
      ({ severity, message, offset, length }) => `\n    ${toJson({ severity, message, offset, length })}`,
    )
    out.text(
      `\n  ],\n  "format": ${toJson({ name, mime, extension, encoding })},\n  "summary": ${toJson(summary)},`,
    )
    out.text(`\n  "problems": [${lines.join(',')}\n  ]\n}\n`)
    out.flush()
  },
}

const csv: Codec = {
  id: 'structure-csv',
  label: 'Structure as CSV',
  group: 'Report',
  order: 510,
  extension: 'csv',
  async encode(source, sink, control, { parser }) {
    const out = new ByteWriter(sink)
    const row = (...cells: (string | number | undefined)[]): void =>
      out.text(`${cells.map(csvCell).join(',')}\n`)
    row('kind', 'offset', 'length', 'path', 'type', 'value', 'meaning')
    await visitFields(source, parser, control, ({ offset, length, type, value, meaning }, names) =>
      row('field', offset, length, names.join(' / '), type, value, meaning),
    )
    for (const { severity, offset, length, message } of (await inspectHere(source, parser, control)).problems)
      row(severity, offset, length, '', '', message, '')
    out.flush()
  },
}

export default [json, csv]
