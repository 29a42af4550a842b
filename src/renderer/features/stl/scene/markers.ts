import {
  BufferAttribute,
  BufferGeometry,
  DoubleSide,
  Group,
  Mesh,
  MeshBasicMaterial,
  Points,
  PointsMaterial,
} from 'three'
import { LineMaterial } from 'three/addons/lines/LineMaterial.js'
import { LineSegments2 } from 'three/addons/lines/LineSegments2.js'
import { LineSegmentsGeometry } from 'three/addons/lines/LineSegmentsGeometry.js'

/** The colour that a design token has in the present theme. */
function tokenColour(token: string): string {
  const probe = document.body.appendChild(document.createElement('span'))
  probe.style.color = `var(${token})`
  const { color } = getComputedStyle(probe)
  probe.remove()
  return color
}

/** Lines of one colour, drawn faintly where the model hides them. */
export class Lines extends Group {
  private readonly inSight: LineSegments2
  private readonly hidden: LineSegments2

  constructor(
    private readonly token: string,
    linewidth: number,
  ) {
    super()
    const geometry = new LineSegmentsGeometry()
    this.inSight = new LineSegments2(geometry, new LineMaterial({ linewidth }))
    this.hidden = new LineSegments2(
      geometry,
      new LineMaterial({ linewidth, depthTest: false, transparent: true, opacity: 0.28 }),
    )
    this.followTheme()
  }

  /** Six numbers a line. */
  set(segments: Float32Array | undefined): void {
    this.clear()
    this.inSight.geometry.dispose()
    const isDrawable = (_: number, at: number, all: Float32Array): boolean =>
      all.subarray(at - (at % 6), at - (at % 6) + 6).every(Number.isFinite)
    const drawable = segments?.every(Number.isFinite) ? segments : segments?.filter(isDrawable)
    if (!drawable?.length) return
    this.inSight.geometry = this.hidden.geometry = new LineSegmentsGeometry().setPositions(drawable)
    this.add(this.inSight, this.hidden)
  }

  followTheme(): void {
    for (const { material } of [this.inSight, this.hidden]) material.color.set(tokenColour(this.token))
  }

  release(): void {
    this.set(undefined)
    for (const { material } of [this.inSight, this.hidden]) material.dispose()
  }
}

/** Brighter than any token, since it has to stand out from the model and not from the page. */
const highlightColour = 0xffa51f

/** The triangle at the cursor. It shows through the model, and its corners keep a tiny one in sight. */
export class Highlight extends Group {
  private readonly corners = new BufferAttribute(new Float32Array(9), 3)
  private readonly geometry = new BufferGeometry().setAttribute('position', this.corners)
  private readonly materials = [
    new MeshBasicMaterial({ color: highlightColour, side: DoubleSide }),
    new MeshBasicMaterial({
      color: highlightColour,
      side: DoubleSide,
      depthTest: false,
      transparent: true,
      opacity: 0.5,
    }),
    new PointsMaterial({
      color: highlightColour,
      size: 4,
      sizeAttenuation: false,
      depthTest: false,
      transparent: true,
    }),
  ]

  constructor() {
    super()
    const [inSight, hidden, dots] = this.materials
    this.add(
      new Mesh(this.geometry, inSight),
      new Mesh(this.geometry, hidden),
      new Points(this.geometry, dots),
    )
    this.visible = false
  }

  set(vertices: number[] | undefined): void {
    this.visible = vertices?.every(Number.isFinite) ?? false
    if (!vertices || !this.visible) return
    this.corners.set(vertices).needsUpdate = true
    this.geometry.computeBoundingSphere()
  }

  release(): void {
    this.geometry.dispose()
    for (const material of this.materials) material.dispose()
  }
}
