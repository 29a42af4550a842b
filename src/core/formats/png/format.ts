import type { Content } from '../../bytes/content'
import type { Control } from '../../jobs/job'
import type { Format, Operations } from '../../structure/format'
import { changeNames, streamNames, type ChangeName, type StreamName } from './operation-names'
import type { PngFile } from './png-file'
import { readSignature } from './signature'

// Every worker loads this file, so all but detection is imported when first needed.

const open = async (source: Content, control: Control): Promise<PngFile> =>
  new (await import('./png-file')).PngFile(source, control)

const change =
  (name: ChangeName): NonNullable<Operations['changes']>[string] =>
  async (source, args, control) =>
    (await import('./repair/changes')).changes[name](await open(source, control), args, control)

const stream =
  (name: StreamName): NonNullable<Operations['streams']>[string] =>
  async (source, args, sink, control) =>
    (await import('./streams')).streams[name](await open(source, control), args, sink, control)

/** Whether acTL comes before the image data, as far as the head shows. */
function isAnimated(head: Buffer, start: number): boolean {
  for (let at = start; at + 8 <= head.length; at += 12 + head.readUInt32BE(at)) {
    const type = head.toString('latin1', at + 4, at + 8)
    if (type === 'acTL' || type === 'IDAT') return type === 'acTL'
  }
  return false
}

const png: Format = {
  id: 'png',
  label: 'PNG image',
  extensions: ['png', 'apng'],
  unverified: null,
  hasChecksums: () => true,
  detect({ head }) {
    const signature = readSignature(head)
    if (!signature) return null
    return {
      name: isAnimated(head, signature.length) ? 'Animated PNG image' : 'PNG image',
      mime: 'image/png',
      extension: 'png',
      evidence: signature.damage ? `A damaged PNG signature, which ${signature.damage}` : 'The PNG signature',
      confidence: 'certain',
    }
  },
  fields: async (source, control) => (await import('./tree')).pngTree(await open(source, control), control),
  async loadFields() {
    const [{ PngFile }, { pngTree }] = await Promise.all([import('./png-file'), import('./tree')])
    return (source, control) => pngTree(new PngFile(source, control), control)
  },
  check: async (source, control) =>
    (await import('./check/check')).checkPng(await open(source, control), control),
  extent: async (source, control) => (await import('./extent')).pngExtent(source, control),
  changes: Object.fromEntries(changeNames.map((name) => [name, change(name)])),
  streams: Object.fromEntries(streamNames.map((name) => [name, stream(name)])),
}

export default png
