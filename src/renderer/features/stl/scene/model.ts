import {
  Box3,
  BufferAttribute,
  BufferGeometry,
  Color,
  DoubleSide,
  Group,
  Mesh,
  MeshBasicMaterial,
  MeshLambertMaterial,
  Vector3,
  type Raycaster,
} from 'three'
import { noColour, type MeshPiece } from '@shared/mesh'

/** A neutral grey that stands out from both themes. */
const plainColour = 0xaab4c4

interface Part {
  piece: MeshPiece
  surface: Mesh<BufferGeometry, MeshLambertMaterial>
  wires: Mesh
}

/** Backs of triangles are tinted, so that holes and flipped triangles show. */
function surfaceMaterial(vertexColors: boolean): MeshLambertMaterial {
  const material = new MeshLambertMaterial({
    color: vertexColors ? 0xffffff : plainColour,
    vertexColors,
    flatShading: true,
    side: DoubleSide,
    polygonOffset: true,
    polygonOffsetFactor: 1,
    polygonOffsetUnits: 1,
  })
  material.onBeforeCompile = (shader) => {
    const tint = 'if (!gl_FrontFacing) diffuseColor.rgb = mix(diffuseColor.rgb, vec3(0.32, 0.13, 0.12), 0.8);'
    shader.fragmentShader = shader.fragmentShader.replace('#include <color_fragment>', `$&\n${tint}`)
  }
  return material
}

function geometryOf({ positions, corners, colours }: MeshPiece): BufferGeometry {
  const welded = new BufferGeometry()
    .setAttribute('position', new BufferAttribute(positions, 3))
    .setIndex(new BufferAttribute(corners, 1))
  if (!colours) return welded
  // A colour belongs to a triangle, so coloured triangles cannot share vertices.
  const attribute = new BufferAttribute(new Uint16Array(9 * colours.length), 3, true)
  const colour = new Color()
  colours.forEach((hex, index) => {
    if (hex !== colours[index - 1]) colour.setHex(hex === noColour ? plainColour : hex)
    for (let corner = 0; corner < 3; corner++)
      attribute.setXYZ(3 * index + corner, colour.r, colour.g, colour.b)
  })
  return welded.toNonIndexed().setAttribute('color', attribute)
}

const cornersOf = ({ min, max }: Box3): number[] =>
  [min.x, max.x].flatMap((x) => [min.y, max.y].flatMap((y) => [x, y, min.z, x, y, max.z]))

/** The pieces of a mesh, in the coordinates of the file. */
export class Model extends Group {
  private readonly parts = new Map<string, Part>()
  private readonly plain = surfaceMaterial(false)
  private readonly coloured = surfaceMaterial(true)
  private readonly wire = new MeshBasicMaterial({
    color: 0x10141c,
    wireframe: true,
    transparent: true,
    opacity: 0.45,
  })
  private showsColours = true

  get keys(): string[] {
    return [...this.parts.keys()]
  }

  get bounds(): Box3 {
    const bounds = new Box3()
    for (const { surface } of this.parts.values()) bounds.union(surface.geometry.boundingBox as Box3)
    return bounds
  }

  /** Points that enclose the model, on the stage: its vertices or, if those are many, the corners of its pieces' boxes. */
  *outline(): Generator<Vector3> {
    const point = new Vector3()
    for (const { piece, surface } of this.parts.values()) {
      const points = this.parts.size > 4 ? cornersOf(surface.geometry.boundingBox as Box3) : piece.positions
      for (let at = 0; at < points.length; at += 3)
        yield point.fromArray(points, at).applyMatrix4(this.matrixWorld)
    }
  }

  addPiece(piece: MeshPiece): void {
    if (this.parts.has(piece.key)) return
    const geometry = geometryOf(piece)
    geometry.computeBoundingBox()
    const part = {
      piece,
      surface: new Mesh(geometry, this.materialOf(piece)),
      wires: new Mesh(geometry, this.wire),
    }
    this.parts.set(piece.key, part)
    this.add(part.surface, part.wires)
  }

  keepOnly(keys: ReadonlySet<string>): void {
    for (const [key, { surface, wires }] of this.parts) {
      if (keys.has(key)) continue
      this.remove(surface, wires)
      surface.geometry.dispose()
      this.parts.delete(key)
    }
  }

  setLook(wireframe: boolean, colours: boolean): void {
    this.wire.visible = wireframe
    this.showsColours = colours
    for (const { piece, surface } of this.parts.values()) surface.material = this.materialOf(piece)
  }

  /** The index in the file of the nearest triangle on a ray. */
  pick(raycaster: Raycaster): number | null {
    let nearest = { distance: Infinity, index: null as number | null }
    for (const { piece, surface } of this.parts.values()) {
      const [hit] = raycaster.intersectObject(surface)
      if (!hit || hit.distance >= nearest.distance) continue
      const { triangles } = piece
      const face = hit.faceIndex ?? 0
      nearest = {
        distance: hit.distance,
        index: typeof triangles === 'number' ? triangles + face : triangles[face],
      }
    }
    return nearest.index
  }

  release(): void {
    this.keepOnly(new Set())
    for (const material of [this.plain, this.coloured, this.wire]) material.dispose()
  }

  private materialOf({ colours }: MeshPiece): MeshLambertMaterial {
    return colours && this.showsColours ? this.coloured : this.plain
  }
}
