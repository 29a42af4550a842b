import { printable } from '@shared/display'
import type { Decoder } from '../../structure/decoder'

/** Vorbis comments, which FLAC, Opus, Speex and Theora use too. */
export function vorbisComments(d: Decoder): void {
  d.order = 'little'
  d.text('vendor', d.u32('vendorLength'))
  d.repeat((d) => {
    const length = d.u32('length')
    const nameLength = d.peek(Math.min(length, 80)).indexOf('=')
    d.name = nameLength > 0 ? printable(d.peek(nameLength).toString()) : 'Comment'
    if (nameLength > 0) d.text('name', nameLength + 1)
    const value = { offset: d.offset, length: nameLength > 0 ? length - nameLength - 1 : length }
    d.describe(() => ({ value: d.shownText({ ...value, length: Math.min(value.length, d.left) }) }))
    d.text('value', value.length)
  }, d.u32('count'))
}
