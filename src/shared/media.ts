export type MediaKind = 'image' | 'audio' | 'video'

/** What Chromium may be able to show. PNG has a preview of its own, and HTML is never rendered. */
export const mediaTypes = [
  'image/jpeg',
  'image/gif',
  'image/webp',
  'image/avif',
  'image/bmp',
  'image/vnd.microsoft.icon',
  'image/x-win-bitmap',
  'image/svg+xml',
  'audio/mpeg',
  'audio/aac',
  'audio/mp4',
  'audio/wav',
  'audio/flac',
  'audio/ogg',
  'video/mp4',
  'video/x-m4v',
  'video/quicktime',
  'video/3gpp',
  'video/webm',
  'video/x-matroska',
  'video/ogg',
] as const

export type MediaType = (typeof mediaTypes)[number]

export const isMediaType = (mime: string): mime is MediaType => mediaTypes.some((type) => type === mime)

export const mediaKind = (type: MediaType): MediaKind => type.split('/')[0] as MediaKind
