import { Content } from '@core/bytes/content'
import { MemorySink } from '@core/bytes/sink'
import { decodeText } from '@core/codecs/decode'
import { prepareEncoding } from '@core/codecs/encode'
import { unsupervised } from '@core/jobs/job'
import type { ExportOptions } from '@shared/forms'

export const contentOf = (data: Uint8Array | string) => Content.fromBytes(Buffer.from(data))

export async function encode(data: Uint8Array, form: string, options?: ExportOptions, blockSize?: number) {
  const sink = new MemorySink()
  const encoding = await prepareEncoding({ source: contentOf(data), form, options }, blockSize)
  await encoding.run(sink, unsupervised)
  const bytes = sink.bytes()
  return { bytes, text: bytes.toString(), notes: encoding.notes, statedSize: await encoding.size() }
}

export async function decode(text: Uint8Array | string, form?: string, chunkSize?: number) {
  const sink = new MemorySink()
  const source = contentOf(text)
  const decoded = await decodeText({ source, form }, sink, unsupervised, chunkSize)
  return { ...decoded, bytes: sink.bytes(), hex: sink.bytes().toString('hex') }
}
