import { claimOf, formatByExtension, formatByMime, type Claim } from './catalogue'
import { hasSignature } from '../../structure/probe'

export async function askFileType(head: Buffer): Promise<Claim | null> {
  // It would look past this mark, and name a file that no program can open.
  if (hasSignature(head, '\xef\xbb\xbf')) return null
  const { fileTypeFromBuffer } = await import('file-type/core')
  // It throws on some damaged containers, which only means that it has no answer.
  const answer = await fileTypeFromBuffer(head).catch(() => undefined)
  if (!answer) return null
  const { ext, mime } = answer
  const format = ext === 'cur' ? formatByExtension(ext) : (formatByMime(mime, ext) ?? formatByExtension(ext))
  const evidence = `file-type: the signature of ${ext}`
  return format
    ? claimOf(format, evidence)
    : { name: `${ext.toUpperCase()} file`, mime, extension: ext, evidence }
}
