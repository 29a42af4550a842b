import { UserError } from '@shared/errors'
import type { FieldView } from '@shared/structure'
import { implementJob } from '../../jobs/job'
import { writePatches } from '../changes/changes'
import { growTo } from '../field-list'
import { fieldByPath } from './field-paths'
import { fieldEditJob, fieldPageJob, fieldsAtJob, fieldSpansJob, fieldWalkJob } from './tree'
import { fieldAt, fieldsHolding, innermost, listAt, rootOf, viewOf } from './tree-queries'
import { writeTree } from './tree-text'

/** A list of up to this many is counted in full with its first page. */
const lookAhead = 256
/** Counting gives way this often to the other queries of its tree. */
const countingMs = 40

const page = implementJob(fieldPageJob, async ({ path, start, count, ...parsed }, control) => {
  const list = listAt(await rootOf(parsed, control), path)
  growTo(list, start + count + lookAhead)
  for (const until = Date.now() + countingMs; count === 0 && list.growing && Date.now() < until;)
    list.grow?.()
  const fields = start < list.count ? list.slice(start, Math.min(start + count, list.count)) : []
  return {
    total: list.count,
    ...(list.growing && { growing: true }),
    fields: fields.map((field, index) => viewOf(field, [...path, start + index])),
  }
})

const at = implementJob(fieldsAtJob, async ({ offset, ...parsed }, control) =>
  fieldsHolding(await rootOf(parsed, control), offset),
)

const spanLimit = 64 * 1024

const spansIn = implementJob(fieldSpansJob, async ({ range, ...parsed }, control) => {
  const spans: FieldView[] = []
  for (const { name, offset, length, path } of innermost(await rootOf(parsed, control), range))
    if (spans.push({ name, offset, length, path, hasChildren: false }) === spanLimit) break
  return spans
})

const editValue = implementJob(fieldEditJob, async ({ path, text, fd, ...parsed }, control) => {
  const root = await rootOf(parsed, control)
  const { name, edit } = typeof path === 'string' ? fieldByPath(root, path, true) : fieldAt(root, path)
  if (!edit) throw new UserError(`${name} cannot be edited as a value. Edit its bytes instead.`)
  return writePatches(parsed.source, edit.apply(text, control), fd)
})

const walkAll = implementJob(fieldWalkJob, async ({ form, ...parsed }, control) =>
  writeTree(await rootOf(parsed, control), form, (piece, reached) => {
    control.progress(reached, parsed.source.size)
    control.emit(piece, [piece.buffer])
  }),
)

export default [page, at, spansIn, editValue, walkAll]
