import { printable } from '@shared/display'
import { claimOf, formatByMime, unknownMime, type Claim } from './catalogue'
import { loadLibmagic } from './libmagic'

const shorten = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length - 1)}…` : text

/** The part of a description that names the format, without its details. */
const titleOf = (description: string): string =>
  description.split(/[,;:(\n"]| - | version| v?\d+\.\d/)[0].trim()

export async function askLibmagic(head: Buffer): Promise<Claim | null> {
  const ask = await loadLibmagic()
  const description = ask('description', head)
  if (/^(data$|very short file|$)/.test(description)) return null
  const evidence = `libmagic: ${shorten(printable(description), 160)}`
  const answer = ask('mime', head).toLowerCase()
  const mime = /^[\w.+-]+\/[\w.+-]+$/.test(answer) && !answer.endsWith('unknown') ? answer : unknownMime
  const format = formatByMime(mime)
  if (format) return claimOf(format, evidence)
  const extension = /^\/?(\w+)/.exec(ask('extensions', head))?.[1] ?? null
  return { name: shorten(printable(titleOf(description) || description), 60), mime, extension, evidence }
}

const openingLength = 16
const signatureBytesNeeded = 3

/**
 * Many of libmagic's rules test a byte or two and some zeros, and so match by chance. This measures a rule: it
 * changes each opening byte in turn, and counts the non-zero ones that the answer rests on.
 */
export async function restsOnFewBytes(head: Buffer): Promise<boolean> {
  const ask = await loadLibmagic()
  const changed = Buffer.from(head)
  const firstWord = (): string => ask('description', changed).split(/[ ,]/)[0]
  const answer = firstWord()
  const restsOn = head.subarray(0, openingLength).filter((byte, index) => {
    const matters = [0xff, 0x01].every((flip) => {
      changed[index] = byte ^ flip
      return firstWord() !== answer
    })
    changed[index] = byte
    return matters
  })
  const startsBlank = head.subarray(0, openingLength).every((byte) => byte === 0)
  // A rule that rests on none of them has its signature further in, as file systems do after a blank sector.
  if (restsOn.length === 0)
    return !startsBlank && !/filesystem|archive|image|disk|boot sector/i.test(ask('description', head))
  return restsOn.filter((byte) => byte !== 0).length < signatureBytesNeeded
}
