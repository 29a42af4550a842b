import { createHash } from 'node:crypto'
import { noColour, type MeshPiece } from '@shared/mesh'
import { VertexTable } from '../mesh/vertex-table'

/** Few enough that 16 bits number the vertices, and that a piece crosses the bridge within a frame. */
const pieceSize = 16_384
const exponentMask = 0x7f800000

/** Gathers triangles into pieces, each welded on its own, so that an edit changes only the piece it falls in. */
export class PieceBuilder {
  total = 0
  private count = 0
  private readonly table = new VertexTable({ capacity: 3 * pieceSize, expected: pieceSize })
  private readonly corners = new Uint16Array(3 * pieceSize)
  private readonly triangles = new Float64Array(pieceSize)
  private readonly colours = new Int32Array(pieceSize)

  constructor(private readonly onPiece: (piece: MeshPiece) => void) {}

  /** Takes the nine coordinates at `at`. A triangle with a coordinate that is not finite cannot be drawn. */
  add(index: number, bits: Int32Array, at: number, colour: number): void {
    for (let coordinate = at; coordinate < at + 9; coordinate++)
      if ((bits[coordinate] & exponentMask) === exponentMask) return
    for (let corner = 0, from = at; corner < 3; corner++, from += 3)
      this.corners[3 * this.count + corner] = this.table.numberOf(bits[from], bits[from + 1], bits[from + 2])
    this.triangles[this.count] = index
    this.colours[this.count] = colour
    this.total++
    if (++this.count === pieceSize) this.flush()
  }

  flush(): void {
    const { count, table } = this
    if (count === 0) return
    const positions = table.floats.slice(0, 3 * table.count)
    const corners = this.corners.slice(0, 3 * count)
    const triangles = this.triangles.slice(0, count)
    const colours = this.colours.slice(0, count)
    const hash = createHash('sha1')
    for (const part of [positions, corners, triangles, colours]) hash.update(part)
    this.count = 0
    table.clear()
    this.onPiece({
      key: hash.digest('base64'),
      positions,
      corners,
      triangles: triangles[count - 1] - triangles[0] === count - 1 ? triangles[0] : triangles,
      colours: colours.some((colour) => colour !== noColour) ? colours : null,
    })
  }
}
