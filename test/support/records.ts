import { seededRandom } from './random'

/** A 16-byte header, then 22-byte readings: a time, a sensor, a temperature, a place and flags. */
export function sensorLog(count: number) {
  const random = seededRandom(5)
  const bytes = Buffer.alloc(16 + 22 * count)
  bytes.write('SLOG')
  bytes.writeUInt32LE(count, 4)
  for (let index = 0, at = 16; index < count; index++, at += 22) {
    bytes.writeUInt32LE(1_760_000_000 + 60 * index, at)
    bytes.writeUInt16LE(1 + random.below(3), at + 4)
    bytes.writeFloatLE(Math.round(2000 + 400 * Math.sin(index / 25) + 60 * random.next()) / 100, at + 6)
    bytes.write(random.pick(['cellar', 'attic', 'porch']), at + 10)
    bytes.writeUInt32LE(random.below(4), at + 18)
  }
  return bytes
}
