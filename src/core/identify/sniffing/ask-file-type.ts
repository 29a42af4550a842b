import { claimOf, formatByExtension, formatByMime, known, type Claim } from './catalogue'
import { hasSignature } from '../../structure/probe'

/** Many writers put the directory after the pixels, and file-type gives up on one that it cannot read. */
const tiffBySignature = (head: Buffer): Claim | null =>
  head.length >= 16 &&
  ['II*\0', 'MM\0*', 'II+\0\x08\0', 'MM\0+\0\x08'].some((mark) => hasSignature(head, mark))
    ? claimOf(known('tif'), 'Starts with a TIFF header')
    : null

export async function askFileType(head: Buffer): Promise<Claim | null> {
  // It would look past this mark, and name a file that no program can open.
  if (hasSignature(head, '\xef\xbb\xbf')) return null
  const { fileTypeFromBuffer } = await import('file-type/core')
  // It throws on some damaged containers, which only means that it has no answer.
  const answer = await fileTypeFromBuffer(head).catch(() => undefined)
  if (!answer) return tiffBySignature(head)
  const { ext, mime } = answer
  const format = ext === 'cur' ? formatByExtension(ext) : (formatByMime(mime, ext) ?? formatByExtension(ext))
  const evidence = `file-type: the signature of ${ext}`
  return format
    ? claimOf(format, evidence)
    : { name: `${ext.toUpperCase()} file`, mime, extension: ext, evidence }
}
