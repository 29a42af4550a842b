import type { Size } from '@shared/png'
import type { Sink } from '../../../bytes/sink'
import { encodeChunk, uint32 } from '../chunk'
import { frameControlLength } from '../images'

export interface Delay {
  delayNumerator: number
  delayDenominator: number
}

/** Exact up to 65,535 ms. Longer delays take the finest unit in which they fit 16 bits. */
export function delayOf(ms: number): Delay {
  const delayDenominator = [1000, 100, 10].find((unit) => Math.round((ms * unit) / 1000) <= 0xffff) ?? 1
  return { delayNumerator: Math.round((ms * delayDenominator) / 1000), delayDenominator }
}

/** Writes frames that each replace the whole canvas. The first is also the default image. */
export class FrameWriter {
  private sequence = 0
  private frames = 0

  constructor(
    private readonly sink: Sink,
    private readonly size: Size,
  ) {}

  startFrame({ delayNumerator, delayDenominator }: Delay): void {
    const control = Buffer.alloc(frameControlLength)
    control.writeUInt32BE(this.sequence++, 0)
    control.writeUInt32BE(this.size.width, 4)
    control.writeUInt32BE(this.size.height, 8)
    control.writeUInt16BE(delayNumerator, 20)
    control.writeUInt16BE(delayDenominator, 22)
    this.sink.write(encodeChunk('fcTL', control))
    this.frames++
  }

  readonly writeData = (piece: Buffer): void =>
    this.sink.write(
      this.frames === 1 ? encodeChunk('IDAT', piece) : encodeChunk('fdAT', uint32(this.sequence++), piece),
    )
}
