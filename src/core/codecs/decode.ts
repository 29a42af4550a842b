import { UserError } from '@shared/errors'
import type { Reading } from '@shared/forms'
import type { Content } from '../bytes/content'
import { ByteWriter, MemorySink, type Sink } from '../bytes/sink'
import { unsupervised, type Control } from '../jobs/job'
import { fit, type Reader, type ReadOptions } from './codec'
import type { Decoded, ImportRequest } from './import'
import { readerById, readers } from './registry'
import { Scanner, wideSpace } from './streams/scanner'
import { withoutFence } from './streams/text-input'

const sampleSize = 16 * 1024
/** Leading zeros are "AAAA…" in base64, which is also hex, so the sample looks this far past them. */
const sampleReach = 64 * 2 ** 20
/** In a longer text, fitting two forms is no accident, and the narrower one is meant. */
const ambiguityLimit = 1024
const wideSpaces = new RegExp(wideSpace, 'g')

function sampleOf(source: Content): string {
  const text = new Scanner(source, unsupervised, sampleSize)
  text.skipSpace()
  const opening = text.ahead(sampleSize)
  if (opening.length === sampleSize && /^[A\s]+$/.test(opening)) {
    while (text.position < sampleReach && text.skipSpace() === 0x41) text.at++
    return `AAAA${text.ahead(sampleSize)}`.trim()
  }
  // A word that the sample cuts in two would look like a fault.
  const whole = opening.length === sampleSize ? opening.replace(/\s\S{0,16}$/, '') : opening
  return whole.replace(wideSpaces, ' ').replace('\x1a', '').trim()
}

/** The forms that a text may be in, the likeliest first. It reads the start only. For jobs only. */
export function detectForms(source: Content): { reader: Reader; label: string; fit: number }[] {
  const sample = sampleOf(source)
  return readers
    .flatMap((reader) => {
      const found = reader.recognise(sample)
      return found ? [{ reader, label: found.label ?? reader.label, fit: found.fit }] : []
    })
    .sort((a, b) => b.fit - a.fit)
}

async function run(reader: Reader, text: Scanner, sink: Sink, options: ReadOptions = {}): Promise<void> {
  const out = new ByteWriter(sink)
  await reader.decode(text, out, options)
  out.flush()
}

/** The bytes of a short text, or null if it is not in the reader's form or stands for many. */
async function tryReading(reader: Reader, source: Content): Promise<Buffer | null> {
  const sink = new MemorySink()
  const write = (bytes: Uint8Array): void => {
    if (bytes.length > ambiguityLimit) throw new UserError('Too long to compare.')
    sink.write(bytes)
  }
  try {
    await run(reader, new Scanner(source, unsupervised), { write })
    return sink.bytes()
  } catch (error) {
    if (error instanceof UserError) return null
    throw error
  }
}

/** Settles how a text will be read: as the form asked for, or else as the one that it fits best. */
export async function chooseReading({ source: fenced, form }: ImportRequest): Promise<Reading> {
  if (form) {
    const { id, label } = readerById(form)
    return { form: id, label, alsoPlausible: [] }
  }
  const source = withoutFence(fenced)
  const [best, ...others] = detectForms(source)
  if (!best) {
    if (sampleOf(source) === '') throw new UserError('There is no text to decode.')
    throw new UserError(
      'The text is in no form that Bytescope knows, such as hex, base64, a hex dump or an array.',
    )
  }
  const alsoPlausible: string[] = []
  if (source.size <= ambiguityLimit && best.fit <= fit.shaped) {
    const bytes = await tryReading(best.reader, source)
    for (const { reader, label } of others.filter((other) => other.fit > fit.weak)) {
      const other = await tryReading(reader, source)
      if (other && !bytes?.equals(other)) alsoPlausible.push(label)
    }
  }
  return { form: best.reader.id, label: best.label, alsoPlausible }
}

/**
 * Streams the bytes that a text stands for to `sink`. A fault in the text throws a UserError with its line and
 * column, and `sink` may then hold a part of the bytes. For jobs only.
 */
export async function decodeText(
  request: ImportRequest,
  sink: Sink,
  control: Control,
  chunkSize?: number,
): Promise<Decoded> {
  const reading = await chooseReading(request)
  const isLiteral = reading.form === 'text' || reading.form === 'raw'
  const text = new Scanner(isLiteral ? request.source : withoutFence(request.source), control, chunkSize)
  await run(readerById(reading.form), text, sink, request)
  return { reading, notes: [...text.notes], charset: text.charset }
}
