import { described, type Format } from '../../structure/format'
import type * as Extent from './extent'

let measuring: typeof Extent | undefined

const pdf: Format = {
  id: 'pdf',
  label: 'PDF document',
  extensions: ['pdf'],
  unverified: 'what its pages draw, with their pictures and fonts',
  detect({ head }) {
    const text = head.toString('latin1', 0, 16)
    // Prose about PDF can start with the signature too.
    if (!/^%PDF-\d\.\d/.test(text) || !(/^.{8} *[\r\n%]/.test(text) || head.includes(' obj'))) return null
    const evidence = `Starts with "${text.slice(0, 8)}"`
    return {
      name: 'PDF document',
      mime: 'application/pdf',
      extension: 'pdf',
      evidence,
      confidence: 'certain',
    }
  },
  ...described(async () => (await import('./pdf')).decodePdf, { holdsFiles: true }),
  // The check starts from the end of the file, which carving does not know.
  extent: async (source, control) => (measuring ??= await import('./extent')).pdfExtent(source, control),
  changes: {
    rebuild: async (source, _, control) => (await import('./rebuild')).rebuildXref(source, control),
  },
  streams: {
    decode: async (source, args, sink, control) =>
      (await import('./tree')).openDecoded(source, args, sink, control),
  },
}

export default pdf
