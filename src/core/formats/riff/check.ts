import { formatCount, plural, printable } from '@shared/display'
import { rangeEnd } from '@shared/range'
import type { Report } from '@shared/structure'
import type { Content } from '../../bytes/content'
import type { Control } from '../../jobs/job'
import { between } from '../../structure/fields'
import { Findings, patchFix } from '../../structure/problems'
import { records } from '../../structure/record-list'
import { depthLimit, RiffReader, type Chunk } from './chunks'
import { formDescribers, type Contents } from './forms'

const rememberedIds = 256

function checkSize({ riff, root, findings }: Contents, chunk: Chunk): void {
  const { fault, id, offset, body, declaredSize } = chunk
  if (!fault) return
  const name = `"${printable(id)}"`
  const neededSize = body.offset + declaredSize - root.body.offset
  if (
    fault === 'overruns' &&
    rangeEnd(body) === rangeEnd(root.body) &&
    root.body.offset + neededSize <= riff.reader.size &&
    neededSize < 2 ** 32 - 1
  ) {
    const patch = riff.header.patch('size', root.offset, neededSize)
    return findings.error(
      patch,
      `The size in the RIFF header is too small to hold all of ${name}.`,
      patchFix('Correct the size', [patch]),
    )
  }
  const endsFile = rangeEnd(body) === riff.reader.size
  // Only data that can stop anywhere is mended by a smaller size. A cut image would just lose its warning.
  const mendable =
    endsFile &&
    !riff.wideSizes &&
    body.length < 2 ** 32 - 1 &&
    (fault === 'unfinished' || ['WAVE', 'AVI '].includes(riff.text(8)))
  const fix = mendable
    ? patchFix('Set the size to what is there', [riff.header.patch('size', offset, body.length)])
    : undefined
  const sizes = `${name} declares ${plural(declaredSize, 'byte')}, but has room for ${formatCount(body.length)}`
  const message =
    fault === 'unfinished'
      ? `The size of ${name} was never filled in, as happens when a recording is interrupted or streamed.`
      : endsFile
        ? `The file is truncated: ${sizes}.`
        : `A chunk overruns the list that holds it: ${sizes}.`
  findings.error(riff.header.rangeOf('size', offset), message, fix)
}

function walk(contents: Contents, chunk: Chunk, depth: number, control: Control): void {
  const { riff, seen, findings } = contents
  checkSize(contents, chunk)
  const key = chunk.form ?? chunk.id
  const tally = seen.get(key)
  if (tally) tally.count++
  else if (seen.size < rememberedIds) seen.set(key, { first: chunk, count: 1 })
  if (chunk.form === null || depth === depthLimit) return
  const [range, chunkAt] = riff.childrenOf(chunk)
  let end = range.offset
  for (const child of records(range, chunkAt, control)) {
    walk(contents, child, depth + 1, control)
    end = rangeEnd(child)
  }
  const rest = between(end, rangeEnd(range))
  const message = `The last ${plural(rest.length, 'byte')} of "${printable(chunk.form)}" should be chunks, but cannot be read as any.`
  if (rest.length >= riff.header.size) findings.error(rest, message)
  else if (rest.length > 0 && !chunk.fault) findings.warning(rest, message)
}

function survey(
  source: Content,
  findings: Findings,
  control: Control,
): Omit<Report, 'problems'> & { end: number } {
  const riff = new RiffReader(source)
  const root = riff.rootAt(0)
  if (!riff.hasSignature)
    findings.error({ offset: 0, length: 4 }, 'A RIFF file starts with "RIFF", and this does not.')
  if (!root?.form) {
    findings.error(between(0, 12), 'The header is cut short, or declares a size too small to hold it.')
    return { headline: '', summary: {}, end: source.size }
  }
  const contents: Contents = { riff, root, seen: new Map(), findings }
  let end = 0
  for (const chunk of records(between(0, source.size), riff.rootAt, control)) {
    walk(contents, chunk, 0, control)
    end = rangeEnd(chunk)
  }
  const described = formDescribers.get(root.form)?.(contents)
  return {
    headline: described?.headline ?? '',
    summary: { form: root.form.trim(), ...described?.summary },
    end,
  }
}

export function checkRiff(source: Content, control: Control): Report {
  const findings = new Findings(source.size)
  const { end, ...report } = survey(source, findings, control)
  findings.trailing(end, 'the end that its RIFF header declares')
  return { ...report, problems: findings.toArray() }
}

export function riffExtent(source: Content, control: Control): number | null {
  const riff = new RiffReader(source)
  if (!formDescribers.has(riff.text(8))) return null
  let length = 0
  for (const root of records(between(0, source.size), riff.rootAt, control))
    length = root.body.offset + root.declaredSize
  if (length > source.size) return null
  const findings = new Findings(length)
  survey(source.slice({ offset: 0, length }), findings, control)
  return findings.hasError ? null : length
}
