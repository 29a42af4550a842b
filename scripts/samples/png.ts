// Draws samples/sample.png. Run it with: node scripts/run-typescript.js scripts/samples/png.ts
import { writeFileSync } from 'node:fs'
import { deflateSync } from 'node:zlib'
import { chunk, makePng, u16, u32 } from '../../test/support/png'

type Color = number[]

const size = 384
const horizon = 0.66

const unit = (value: number): number => Math.min(1, Math.max(0, value))
const mix = (from: Color, to: Color, amount: number): Color =>
  from.map((value, channel) => value + (to[channel] - value) * unit(amount))
/** How much of a pixel lies inside a shape, given how far inside its centre is. */
const coverage = (depth: number): number => unit(depth * size + 0.5)

function gradient(stops: Color[], position: number): Color {
  const scaled = unit(position) * (stops.length - 1)
  const index = Math.min(Math.floor(scaled), stops.length - 2)
  return mix(stops[index], stops[index + 1], scaled - index)
}

const sky = [
  [27, 31, 84],
  [84, 56, 138],
  [214, 93, 128],
  [255, 166, 110],
  [255, 214, 150],
]

const ridges = [
  { base: 0.55, height: 0.075, phase: 0.4, color: [158, 84, 138] },
  { base: 0.6, height: 0.07, phase: 2.9, color: [98, 58, 124] },
  { base: 0.655, height: 0.055, phase: 5.2, color: [48, 38, 92] },
]

const peaks = (x: number): number => (Math.asin(Math.sin(x)) * 2) / Math.PI

function land(x: number, y: number): Color {
  const fromSun = Math.hypot(x - 0.62, y - 0.43)
  let color = mix(gradient(sky, y / horizon), [255, 200, 150], 0.55 * Math.exp(-((fromSun / 0.22) ** 2)))
  color = mix(color, [255, 243, 208], coverage(0.105 - fromSun))
  for (const { base, height, phase, color: rock } of ridges) {
    const outline =
      peaks(x * 9 + phase) * 0.7 + peaks(x * 23 + phase * 3) * 0.22 + peaks(x * 57 + phase) * 0.06
    const top = base - height * outline
    color = mix(color, mix(rock, [240, 140, 130], (y - top) * 1.4), coverage(y - top))
  }
  return color
}

function lake(x: number, y: number): Color {
  const depth = y - horizon
  const ripple = Math.sin(38 * Math.log(depth + 0.05)) * depth * 0.06
  const mirrored = land(x + ripple, horizon - depth * 1.15)
  return mirrored.map((value, channel) => value * (0.92 - depth * [0.3, 0.85, 0.9][channel]))
}

function pixel(column: number, row: number): number[] {
  const [x, y] = [(column + 0.5) / size, (row + 0.5) / size]
  const radius = 0.14
  const [outX, outY] = [x, y].map((value) => Math.max(0, Math.abs(value - 0.5) - (0.5 - radius)))
  const alpha = coverage(radius - Math.hypot(outX, outY))
  if (alpha === 0) return [0, 0, 0, 0]
  return [...(y < horizon ? land(x, y) : lake(x, y)), alpha * 255].map(Math.round)
}

const description =
  'Mountains over a lake at dusk. Choose a field in the tree to see its bytes, or edit its value.'

const picture = makePng({
  width: size,
  height: size,
  pixel,
  idatSize: 32 * 1024,
  before: [
    chunk('sRGB', [0]),
    chunk('gAMA', u32(45_455)),
    chunk('pHYs', u32(5669, 5669), [1]),
    chunk('tEXt', 'Title\0Dusk'),
    chunk('tEXt', 'Software\0Bytescope'),
    chunk('zTXt', 'Description\0\0', deflateSync(description)),
    chunk('tIME', u16(2026), [6, 21, 20, 45, 0]),
  ],
})

writeFileSync('samples/sample.png', picture)
