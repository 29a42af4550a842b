import { isAncillary } from './chunk'

export type Place = 'before palette' | 'after palette' | 'before image'

export interface ChunkType {
  title: string
  /** All three lie before the image data. */
  place?: Place
  repeats?: boolean
  /** It bears on how the picture is shown, so stripping metadata keeps it. */
  shapesPicture?: boolean
  /** It is no part of the standard, so nothing is checked. */
  vendor?: boolean
}

const color = (title: string): ChunkType => ({ title, place: 'before palette', shapesPicture: true })
const vendor = (title: string, shapesPicture = false): ChunkType => ({
  title,
  repeats: true,
  vendor: true,
  shapesPicture,
})

export const chunkTypes = new Map<string, ChunkType>(
  Object.entries({
    IHDR: { title: 'Image header' },
    PLTE: { title: 'Palette', place: 'before image' },
    IDAT: { title: 'Image data', repeats: true },
    IEND: { title: 'End of image' },
    tRNS: { title: 'Transparency', place: 'after palette', shapesPicture: true },
    cHRM: color('Chromaticities'),
    gAMA: color('Gamma'),
    iCCP: color('ICC profile'),
    sBIT: color('Significant bits'),
    sRGB: color('sRGB colour space'),
    cICP: color('Coding-independent code points'),
    mDCV: color('Mastering display'),
    cLLI: color('Content light level'),
    tEXt: { title: 'Text', repeats: true },
    zTXt: { title: 'Compressed text', repeats: true },
    iTXt: { title: 'International text', repeats: true },
    bKGD: { title: 'Background colour', place: 'after palette', shapesPicture: true },
    hIST: { title: 'Palette histogram', place: 'after palette' },
    pHYs: { title: 'Pixel density', place: 'before image', shapesPicture: true },
    sPLT: { title: 'Suggested palette', place: 'before image', repeats: true },
    eXIf: { title: 'Exif metadata', place: 'before image' },
    tIME: { title: 'Last change' },
    acTL: { title: 'Animation control', place: 'before image', shapesPicture: true },
    fcTL: { title: 'Frame control', repeats: true, shapesPicture: true },
    fdAT: { title: 'Frame data', repeats: true, shapesPicture: true },
    oFFs: { title: 'Position on the page', place: 'before image' },
    pCAL: { title: 'Calibration of samples', place: 'before image' },
    sCAL: { title: 'Scale of the subject', place: 'before image' },
    sTER: { title: 'Stereo pair', place: 'before image', shapesPicture: true },
    gIFg: { title: 'GIF graphic control', repeats: true },
    gIFx: { title: 'GIF application data', repeats: true },
    gIFt: { title: 'GIF plain text, deprecated', repeats: true },
    dSIG: { title: 'Digital signature', repeats: true },
    fRAc: { title: 'Fractal parameters', repeats: true },
    CgBI: vendor("Apple's iOS variant", true),
    iDOT: vendor("Apple's hints for parallel decoding"),
    caBX: vendor('C2PA content credentials'),
    vpAg: vendor("ImageMagick's virtual page"),
    caNv: vendor("ImageMagick's canvas"),
    npTc: vendor('Android nine-patch regions', true),
    npLb: vendor('Android nine-patch layout bounds', true),
    npOl: vendor('Android nine-patch outline', true),
  }),
)

export const isImageData = (type: string): boolean => type === 'IDAT' || type === 'fdAT'

export const isMetadata = (type: string): boolean => isAncillary(type) && !chunkTypes.get(type)?.shapesPicture
