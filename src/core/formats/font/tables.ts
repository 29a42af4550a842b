import { formatSize, hexDigits, printable } from '@shared/display'
import type { Decoder } from '../../structure/decoder'
import { flags, type IntegerRule } from '../../structure/integers'
import { names, platform } from './names'

/** What one table needs to know from the others. */
export interface Facts {
  glyphs: number
  metrics: number
  hasLongOffsets: boolean
  /** Where a glyph starts in "glyf", for indexes up to `located`. */
  glyphAt(index: number): number
  located: number
}

export const purposes: Record<string, string | undefined> = {
  avar: 'axis variations',
  BASE: 'baselines',
  CBDT: 'colour bitmaps',
  CBLC: 'colour bitmap locations',
  'CFF ': 'PostScript outlines',
  CFF2: 'PostScript outlines',
  cmap: 'characters to glyphs',
  COLR: 'colour layers',
  CPAL: 'colour palettes',
  'cvt ': 'control values',
  DSIG: 'digital signature',
  EBDT: 'bitmaps',
  EBLC: 'bitmap locations',
  FFTM: 'FontForge times',
  fpgm: 'font program',
  fvar: 'variation axes',
  gasp: 'grid fitting',
  GDEF: 'glyph definitions',
  glyf: 'outlines',
  GPOS: 'glyph positioning',
  GSUB: 'glyph substitution',
  gvar: 'glyph variations',
  hdmx: 'device metrics',
  head: 'font header',
  hhea: 'horizontal header',
  hmtx: 'horizontal metrics',
  HVAR: 'metrics variations',
  kern: 'kerning',
  loca: 'glyph locations',
  MATH: 'mathematical layout',
  maxp: 'maximum profile',
  name: 'names',
  'OS/2': 'Windows metrics',
  post: 'PostScript information',
  prep: 'control value program',
  sbix: 'bitmap graphics',
  STAT: 'style attributes',
  'SVG ': 'SVG glyphs',
  vhea: 'vertical header',
  vmtx: 'vertical metrics',
}

const weights = {
  100: 'Thin',
  200: 'Extra light',
  300: 'Light',
  400: 'Regular',
  500: 'Medium',
  600: 'Semibold',
  700: 'Bold',
  800: 'Extra bold',
  900: 'Black',
}
const hex: IntegerRule = { hex: true }
const fixed: IntegerRule = { hex: true, meaning: (value) => String(Number((value / 65_536).toFixed(4))) }
const character: IntegerRule = { meaning: (code) => `U+${hexDigits(code, 4)}` }
const from1904: IntegerRule = {
  meaning: (time) =>
    time > 0 && time < 2 ** 36
      ? new Date((time - 2_082_844_800) * 1000).toISOString().replace('.000', '')
      : undefined,
}

const signed = (d: Decoder, names: string): void => names.split(' ').forEach((name) => d.int(name, 2))
const unsigned = (d: Decoder, names: string): void => names.split(' ').forEach((name) => d.u16(name))

/** Follows an offset from `origin`, to something that must lie in this scope. */
function follow(d: Decoder, offset: number, show: (d: Decoder) => unknown, origin = d.start): void {
  const at = origin + offset
  if (offset > 0 && at < d.limit) d.at(at, (inner) => inner.within(d.limit - at, show))
}

function head(d: Decoder): void {
  d.u32('version', fixed)
  d.u32('revision', fixed)
  d.u32('checksumAdjustment', hex)
  d.u32('magic', hex)
  d.u16('flags', hex)
  d.u16('unitsPerEm')
  for (const name of ['created', 'modified']) d.u64(name, from1904)
  signed(d, 'xMin yMin xMax yMax')
  d.u16('macStyle', {
    meaning: flags({
      1: 'bold',
      2: 'italic',
      4: 'underline',
      8: 'outline',
      16: 'shadow',
      32: 'condensed',
      64: 'extended',
    }),
  })
  signed(d, 'smallestSize directionHint')
  d.u16('locationFormat', { names: { 0: 'Short', 1: 'Long' } })
  d.u16('glyphFormat')
}

function metricsHeader(d: Decoder): void {
  d.u32('version', hex)
  signed(
    d,
    'ascender descender lineGap maximumAdvance minimumStartBearing minimumEndBearing maximumExtent caretRise caretRun caretOffset',
  )
  d.bytes('reserved', 8)
  unsigned(d, 'metricFormat metricCount')
}

function windowsMetrics(d: Decoder): void {
  const version = d.u16('version')
  d.int('averageWidth', 2)
  d.u16('weight', { names: weights })
  d.u16('widthClass')
  d.u16('embedding', {
    hex: true,
    names: { 0: 'Installable' },
    meaning: flags({
      2: 'restricted',
      4: 'preview and print',
      8: 'editable',
      0x100: 'no subsetting',
      0x200: 'bitmaps only',
    }),
  })
  for (const kind of ['subscript', 'superscript'])
    signed(d, `${kind}XSize ${kind}YSize ${kind}XOffset ${kind}YOffset`)
  signed(d, 'strikeoutSize strikeoutPosition familyClass')
  d.hex('panose', 10)
  d.hex('unicodeRanges', 16)
  d.tag('vendor', 4)
  d.u16('selection', {
    hex: true,
    meaning: flags({
      1: 'italic',
      32: 'bold',
      64: 'regular',
      128: 'use typographic metrics',
      512: 'oblique',
    }),
  })
  for (const name of ['firstCharacter', 'lastCharacter']) d.u16(name, character)
  signed(d, 'typoAscender typoDescender typoLineGap')
  unsigned(d, 'winAscent winDescent')
  if (version >= 1) d.hex('codePageRanges', 8)
  if (version >= 2) signed(d, 'xHeight capHeight defaultCharacter breakCharacter maximumContext')
}

function characterMap(d: Decoder): void {
  const format = d.u16('format')
  const isWide = format >= 8 && format < 14
  if (isWide) d.u16('reserved')
  d.uint('length', format >= 8 ? 4 : 2)
  if (format !== 14) d.uint('language', isWide ? 4 : 2)
  const list = (name: string, count: number, size: number, rule?: IntegerRule): void =>
    d.table(name, count, size, (d) => d.uint('value', size, rule))
  if (format === 0) list('Glyphs', 256, 1)
  else if (format === 4) {
    const count = Math.floor(d.u16('segmentCountX2') / 2)
    unsigned(d, 'searchRange entrySelector rangeShift')
    list('Last characters', count, 2, character)
    d.u16('reserved')
    list('First characters', count, 2, character)
    for (const name of ['Deltas', 'Range offsets']) list(name, count, 2)
    list('Glyphs', Math.floor(d.left / 2), 2)
  } else if (format === 6) {
    d.u16('firstCharacter', character)
    list('Glyphs', d.u16('count'), 2)
  } else if (format === 12 || format === 13)
    d.table('Groups', d.u32('count'), 12, (d) => [
      d.u32('first', character),
      d.u32('last', character),
      d.u32('glyph'),
    ])
}

function characterMaps(d: Decoder): void {
  d.u16('version')
  const length = Math.min(d.u16('count'), 256)
  const offsets = Array.from({ length }, () =>
    d.group('Encoding', (d) => [d.u16('platform', platform), d.u16('encoding'), d.u32('offset', hex)][2]),
  )
  for (const offset of new Set(offsets))
    follow(d, offset, (d) => {
      const start = Buffer.concat([d.peek(8)], 8)
      const format = start.readUInt16BE()
      d.part(
        `Map of format ${format}`,
        format < 8 ? start.readUInt16BE(2) : start.readUInt32BE(format === 14 ? 2 : 4),
        characterMap,
      )
    })
}

function glyph(d: Decoder): void {
  const contours = d.int('contourCount', 2, { names: { [-1]: 'Composite' } })
  signed(d, 'xMin yMin xMax yMax')
  if (contours < 0) return d.bytes('components')
  d.table('Contour ends', contours, 2, (d) => d.u16('point'))
  d.bytes('instructions', d.u16('instructionsSize'))
  d.bytes('points')
}

function glyphs(d: Decoder, { glyphAt, located }: Facts): void {
  for (let index = 0; index < located; index++) {
    const [start, end] = [glyphAt(index), glyphAt(index + 1)]
    if (end <= start || d.start + start < d.offset) continue
    d.skip(d.start + start - d.offset)
    d.part(`Glyph ${index}`, end - start, glyph, () => ({ value: formatSize(end - start) }))
  }
}

function layout(d: Decoder): void {
  d.u32('version', hex)
  const [scripts, features, lookups] = ['scripts', 'features', 'lookups'].map((name) =>
    d.u16(`${name}Offset`, hex),
  )
  const tagged = (d: Decoder): void => {
    d.name = printable(d.tag('tag', 4))
    d.u16('offset', hex)
  }
  for (const [name, offset] of [
    ['Scripts', scripts],
    ['Features', features],
  ] as const)
    follow(d, offset, (d) => d.group(name, (d) => d.array(d.u16('count'), 6, tagged)))
  follow(d, lookups, (d) =>
    d.group('Lookups', (d) => d.array(d.u16('count'), 2, (d) => d.u16('offset', hex))),
  )
}

function variations(d: Decoder): void {
  d.u32('version', hex)
  const offset = d.u16('axesOffset', hex)
  d.u16('reserved')
  const [count, size] = [d.u16('axisCount'), d.u16('axisSize')]
  unsigned(d, 'instanceCount instanceSize')
  follow(d, offset, (d) =>
    d.table('Axes', count, size, (d) => {
      d.name = printable(d.tag('tag', 4))
      for (const name of ['minimum', 'default', 'maximum']) d.int(name, 4, fixed)
      unsigned(d, 'flags nameId')
    }),
  )
}

/** The tables that are broken down. They serve the tree alone. */
export const bodies = new Map<string, (d: Decoder, facts: Facts) => void>(
  Object.entries({
    head,
    hhea: metricsHeader,
    vhea: metricsHeader,
    'OS/2': windowsMetrics,
    name: names,
    cmap: characterMaps,
    glyf: glyphs,
    GSUB: layout,
    GPOS: layout,
    fvar: variations,
    maxp(d: Decoder) {
      const version = d.u32('version', hex)
      d.u16('glyphCount')
      if (version >= 0x10000)
        unsigned(
          d,
          'points contours compositePoints compositeContours zones twilightPoints storage functions instructions stackElements instructionsSize components componentDepth',
        )
    },
    post(d: Decoder) {
      d.u32('version', hex)
      d.int('italicAngle', 4, fixed)
      signed(d, 'underlinePosition underlineThickness')
      d.u32('isFixedPitch')
      d.bytes('memoryHints', 16)
      d.bytes('glyphNames')
    },
    hmtx(d: Decoder, { metrics }: Facts) {
      d.table('Metrics', metrics, 4, (d) => [d.u16('advance'), d.int('leftBearing', 2)])
      d.table('Further bearings', Math.floor(d.left / 2), 2, (d) => d.int('leftBearing', 2))
    },
    loca(d: Decoder, { hasLongOffsets }: Facts) {
      const size = hasLongOffsets ? 4 : 2
      d.array(Math.floor(d.left / size), size, (d) => d.uint(hasLongOffsets ? 'offset' : 'halfOffset', size))
    },
  }),
)
