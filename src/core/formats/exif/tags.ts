export interface Tag {
  name: string
  meaning?: (values: number[]) => string | undefined
  /** The value is the offset of another directory. */
  directory?: DirectoryName
}

export type DirectoryName = 'IFD0' | 'IFD1' | 'Exif IFD' | 'GPS IFD' | 'Interop IFD'

export const rounded = (value: number): string => String(Number(value.toPrecision(7)))

export const named = (names: Record<number, string>) => (values: number[]) => names[values[0]]
const inUnit = (unit: string) => (values: number[]) => `${rounded(values[0])} ${unit}`
const degrees = ([whole, minutes = 0, seconds = 0]: number[]): string =>
  `${(whole + minutes / 60 + seconds / 3600).toFixed(6)}°`

export const tags = (entries: Record<number, string | Tag>): Map<number, Tag> =>
  new Map(
    Object.entries(entries).map(([id, tag]) => [Number(id), typeof tag === 'string' ? { name: tag } : tag]),
  )

export const thumbnailOffsetTag = 0x0201
export const thumbnailLengthTag = 0x0202

const imageTags = tags({
  0x00fe: 'NewSubfileType',
  0x0100: 'ImageWidth',
  0x0101: 'ImageLength',
  0x0102: 'BitsPerSample',
  0x0103: { name: 'Compression', meaning: named({ 1: 'None', 6: 'JPEG' }) },
  0x0106: { name: 'PhotometricInterpretation', meaning: named({ 2: 'RGB', 6: 'YCbCr' }) },
  0x010d: 'DocumentName',
  0x010e: 'ImageDescription',
  0x010f: 'Make',
  0x0110: 'Model',
  0x0112: {
    name: 'Orientation',
    meaning: named({
      1: 'Upright',
      2: 'Mirror left to right',
      3: 'Rotate 180°',
      4: 'Mirror top to bottom',
      5: 'Mirror, then rotate 270° clockwise',
      6: 'Rotate 90° clockwise',
      7: 'Mirror, then rotate 90° clockwise',
      8: 'Rotate 270° clockwise',
    }),
  },
  0x0115: 'SamplesPerPixel',
  0x011a: 'XResolution',
  0x011b: 'YResolution',
  0x0128: { name: 'ResolutionUnit', meaning: named({ 1: 'None', 2: 'Inch', 3: 'Centimetre' }) },
  0x0131: 'Software',
  0x0132: 'DateTime',
  0x013b: 'Artist',
  0x013c: 'HostComputer',
  [thumbnailOffsetTag]: 'ThumbnailOffset',
  [thumbnailLengthTag]: 'ThumbnailLength',
  0x0213: { name: 'YCbCrPositioning', meaning: named({ 1: 'Centred', 2: 'Co-sited' }) },
  0x8298: 'Copyright',
  0x829a: {
    name: 'ExposureTime',
    meaning: ([time]) => (time > 0 && time < 0.3 ? `1/${Math.round(1 / time)} s` : `${rounded(time)} s`),
  },
  0x829d: { name: 'FNumber', meaning: ([ratio]) => `f/${rounded(ratio)}` },
  0x8769: { name: 'ExifOffset', directory: 'Exif IFD' },
  0x8822: {
    name: 'ExposureProgram',
    meaning: named({ 1: 'Manual', 2: 'Normal', 3: 'Aperture priority', 4: 'Shutter priority' }),
  },
  0x8825: { name: 'GPSOffset', directory: 'GPS IFD' },
  0x8827: 'ISO',
  0x9000: 'ExifVersion',
  0x9003: 'DateTimeOriginal',
  0x9004: 'DateTimeDigitized',
  0x9010: 'OffsetTime',
  0x9011: 'OffsetTimeOriginal',
  0x9101: 'ComponentsConfiguration',
  0x9201: 'ShutterSpeedValue',
  0x9202: 'ApertureValue',
  0x9203: 'BrightnessValue',
  0x9204: { name: 'ExposureBiasValue', meaning: inUnit('EV') },
  0x9205: 'MaxApertureValue',
  0x9207: {
    name: 'MeteringMode',
    meaning: named({
      1: 'Average',
      2: 'Centre-weighted',
      3: 'Spot',
      4: 'Multi-spot',
      5: 'Pattern',
      6: 'Partial',
    }),
  },
  0x9208: 'LightSource',
  0x9209: { name: 'Flash', meaning: ([flags]) => (flags & 1 ? 'Fired' : 'Did not fire') },
  0x920a: { name: 'FocalLength', meaning: inUnit('mm') },
  0x927c: 'MakerNote',
  0x9286: 'UserComment',
  0x9290: 'SubSecTime',
  0x9291: 'SubSecTimeOriginal',
  0xa000: 'FlashpixVersion',
  0xa001: { name: 'ColorSpace', meaning: named({ 1: 'sRGB', 0xffff: 'Uncalibrated' }) },
  0xa002: 'PixelXDimension',
  0xa003: 'PixelYDimension',
  0xa005: { name: 'InteropOffset', directory: 'Interop IFD' },
  0xa402: { name: 'ExposureMode', meaning: named({ 0: 'Automatic', 1: 'Manual', 2: 'Bracketed' }) },
  0xa403: { name: 'WhiteBalance', meaning: named({ 0: 'Automatic', 1: 'Manual' }) },
  0xa404: 'DigitalZoomRatio',
  0xa405: { name: 'FocalLengthIn35mmFilm', meaning: inUnit('mm') },
  0xa406: 'SceneCaptureType',
  0xa420: 'ImageUniqueID',
  0xa430: 'CameraOwnerName',
  0xa431: 'BodySerialNumber',
  0xa432: 'LensSpecification',
  0xa433: 'LensMake',
  0xa434: 'LensModel',
})

const gpsTags = tags({
  0x00: 'GPSVersionID',
  0x01: 'GPSLatitudeRef',
  0x02: { name: 'GPSLatitude', meaning: degrees },
  0x03: 'GPSLongitudeRef',
  0x04: { name: 'GPSLongitude', meaning: degrees },
  0x05: { name: 'GPSAltitudeRef', meaning: named({ 0: 'Above sea level', 1: 'Below sea level' }) },
  0x06: { name: 'GPSAltitude', meaning: inUnit('m') },
  0x07: 'GPSTimeStamp',
  0x0c: 'GPSSpeedRef',
  0x0d: 'GPSSpeed',
  0x10: 'GPSImgDirectionRef',
  0x11: 'GPSImgDirection',
  0x12: 'GPSMapDatum',
  0x1d: 'GPSDateStamp',
})

const interopTags = tags({ 0x01: 'InteropIndex', 0x02: 'InteropVersion' })

export function findTag(directory: DirectoryName, id: number): Tag | undefined {
  if (directory === 'GPS IFD') return gpsTags.get(id)
  return (directory === 'Interop IFD' ? interopTags : imageTags).get(id)
}
