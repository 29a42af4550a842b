import { hexDigits } from '@shared/display'

export const markers = {
  dht: 0xc4,
  soi: 0xd8,
  eoi: 0xd9,
  sos: 0xda,
  dqt: 0xdb,
  dnl: 0xdc,
  dri: 0xdd,
  dhp: 0xde,
  app0: 0xe0,
  jpegLs: 0xf7,
  com: 0xfe,
}

/** The coding process of each start-of-frame marker. */
export const processes: Record<number, string> = {
  0xc0: 'baseline',
  0xc1: 'extended sequential',
  0xc2: 'progressive',
  0xc3: 'lossless',
  0xc5: 'differential sequential',
  0xc6: 'differential progressive',
  0xc7: 'differential lossless',
  0xc9: 'arithmetic sequential',
  0xca: 'arithmetic progressive',
  0xcb: 'arithmetic lossless',
  0xcd: 'arithmetic differential sequential',
  0xce: 'arithmetic differential progressive',
  0xcf: 'arithmetic differential lossless',
  0xf7: 'JPEG-LS',
}

const names: Record<number, [name: string, meaning: string]> = {
  0xc4: ['DHT', 'Huffman tables'],
  0xcc: ['DAC', 'Arithmetic conditioning'],
  0xd8: ['SOI', 'Start of image'],
  0xd9: ['EOI', 'End of image'],
  0xda: ['SOS', 'Scan'],
  0xdb: ['DQT', 'Quantisation tables'],
  0xdc: ['DNL', 'Number of lines'],
  0xdd: ['DRI', 'Restart interval'],
  0xf8: ['LSE', 'JPEG-LS parameters'],
  0xfe: ['COM', 'Comment'],
}

export const isRestart = (marker: number): boolean => marker >= 0xd0 && marker <= 0xd7
/** Kept for extensions, and refused by readers. JPEG-LS has taken F7 and F8. */
export const isReserved = (marker: number): boolean =>
  marker === 0xc8 || (marker >= 0xf0 && marker < markers.com && marker !== 0xf7 && marker !== 0xf8)
export const isApplication = (marker: number): boolean => marker >= 0xe0 && marker <= 0xef

export function describeMarker(marker: number): [name: string, meaning?: string] {
  if (marker in processes) return [`SOF${marker - 0xc0}`, `Frame, ${processes[marker]}`]
  if (isApplication(marker)) return [`APP${marker - markers.app0}`]
  if (isRestart(marker)) return [`RST${marker - 0xd0}`, 'Restart']
  return names[marker] ?? [`Marker 0x${hexDigits(marker, 2)}`]
}
