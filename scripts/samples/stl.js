// Writes samples/sample.stl, a watertight trefoil knot with VisCAM colours: node scripts/samples/stl.js [OUT]
import { writeFileSync } from 'node:fs'

/** @typedef {number[]} Vector */

const rings = 120
const sides = 12
const tubeRadius = 5.5

/** @type {(a: Vector, b: Vector, scale: number) => Vector} */
const plus = (a, b, scale) => a.map((value, axis) => value + scale * b[axis])
/** @type {(a: Vector, b: Vector) => Vector} */
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
/** @type {(a: Vector) => Vector} */
const unit = (a) => a.map((value) => value / Math.hypot(...a))

/** @type {(angle: number) => Vector} */
const knot = (angle) => [
  10 * (Math.sin(angle) + 2 * Math.sin(2 * angle)),
  10 * (Math.cos(angle) - 2 * Math.cos(2 * angle)),
  -10 * Math.sin(3 * angle),
]

/** @type {(ring: number, side: number) => Vector} */
function surface(ring, side) {
  const angle = (2 * Math.PI * (ring % rings)) / rings
  const turn = (2 * Math.PI * (side % sides)) / sides
  const along = unit(plus(knot(angle + 1e-4), knot(angle - 1e-4), -1))
  const outward = unit(cross(along, [0, 0, 1]))
  const onRim = plus(knot(angle), outward, tubeRadius * Math.cos(turn))
  const point = plus(onRim, cross(along, outward), tubeRadius * Math.sin(turn))
  const upright = [point[0], point[2], -point[1]]
  return upright.map((value) => Math.fround(Math.round(value * 1000) / 1000 + 0))
}

/** From teal through blue to violet and back. @type {(ring: number) => number} */
function colourOf(ring) {
  const blend = (1 - Math.cos((2 * Math.PI * ring) / rings)) / 2
  const [red, green, blue] = plus([5, 24, 23], [16, -12, 7], blend).map(Math.round)
  return 0x8000 | (red << 10) | (green << 5) | blue
}

const file = Buffer.alloc(84 + 50 * 2 * rings * sides)
file.write('Bytescope sample: a trefoil knot, in millimetres')
let at = file.writeUInt32LE(2 * rings * sides, 80)
for (let ring = 0; ring < rings; ring++) {
  for (let side = 0; side < sides; side++) {
    const [first, opposite] = [surface(ring, side), surface(ring + 1, side + 1)]
    for (const [a, b, c] of [
      [first, surface(ring, side + 1), opposite],
      [first, opposite, surface(ring + 1, side)],
    ]) {
      const normal = unit(cross(plus(b, a, -1), plus(c, a, -1)))
      for (const value of [...normal, ...a, ...b, ...c]) at = file.writeFloatLE(value, at)
      at = file.writeUInt16LE(colourOf(ring), at)
    }
  }
}
writeFileSync(process.argv[2] ?? new URL('../../samples/sample.stl', import.meta.url), file)
