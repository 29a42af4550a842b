import {
  AmbientLight,
  Group,
  Raycaster,
  Scene,
  Sphere,
  Triangle,
  Vector2,
  Vector3,
  WebGLRenderer,
} from 'three'
import { edgeFaults, type Fault, type FaultPlaces } from '@shared/mesh'
import { axisTokens, edgeTokens, type Look } from '../look'
import { CameraRig } from './camera-rig'
import { Highlight, Lines } from './markers'
import { Model } from './model'

export interface ViewerEvents {
  /** After each frame, with the directions of the axes on screen. */
  drawn(axes: Vector3[]): void
  contextChanged(isLost: boolean): void
}

/** Draws a model, and only when something has changed. The constructor throws where there is no WebGL. */
export class Viewer {
  readonly canvas = document.createElement('canvas')
  readonly model = new Model()
  private readonly renderer = new WebGLRenderer({ canvas: this.canvas, antialias: true, alpha: true })
  private readonly rig = new CameraRig(this.canvas, () => this.invalidate())
  private readonly scene = new Scene()
  /** Scales the file's coordinates, whatever their size, into a sphere of radius 1 at the origin. */
  private readonly stage = new Group()
  private readonly highlight = new Highlight()
  private readonly edges = edgeFaults.map((fault) => new Lines(edgeTokens[fault], 2.5))
  private readonly axes = axisTokens.map((token) => new Lines(token, 1))
  private readonly released = new AbortController()
  private frameRequest = 0

  constructor(private readonly events: ViewerEvents) {
    this.stage.add(this.model, this.highlight, ...this.edges, ...this.axes)
    this.scene.add(this.stage, this.rig.camera, new AmbientLight(0xffffff, 0.95))
    const { signal } = this.released
    this.canvas.addEventListener('webglcontextlost', () => events.contextChanged(true), { signal })
    const restore = (): void => {
      events.contextChanged(false)
      this.invalidate()
    }
    this.canvas.addEventListener('webglcontextrestored', restore, { signal })
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => this.followTheme(), {
      signal,
    })
    this.rig.touched = false
  }

  invalidate(): void {
    if (!this.released.signal.aborted) this.frameRequest ||= requestAnimationFrame(() => this.draw())
  }

  resize(width: number, height: number, pixelRatio: number): void {
    if (width === 0 || height === 0) return
    this.renderer.setDrawingBufferSize(width, height, pixelRatio)
    this.rig.camera.aspect = width / height
    if (!this.rig.touched) this.frameModel()
    // A resized canvas is blank until it is drawn.
    this.draw()
  }

  /** For a model that is still arriving. */
  fitUnlessMoved(): void {
    if (this.rig.touched) this.invalidate()
    else this.fit()
  }

  fit(): void {
    const { bounds } = this.model
    if (bounds.isEmpty()) return
    const { center, radius } = bounds.getBoundingSphere(new Sphere())
    const scale = 1 / (radius || 1)
    this.stage.scale.setScalar(scale)
    this.stage.position.copy(center).multiplyScalar(-scale)
    this.stage.updateMatrixWorld()
    this.axes.forEach((line, axis) => {
      const segment = new Float32Array(6)
      segment[3 + axis] = Math.max(0, bounds.max.getComponent(axis)) + radius / 6
      line.set(segment)
    })
    this.frameModel()
  }

  /** Faces a triangle from close by, and leaves its neighbours in sight. */
  zoomTo(vertices: number[]): void {
    if (!vertices.every(Number.isFinite)) return
    const corners = [0, 3, 6].map((at) => this.stage.localToWorld(new Vector3().fromArray(vertices, at)))
    const { center, radius } = new Sphere().setFromPoints(corners)
    const reach = Math.min(4 * radius || 0.05, Math.max(1, radius))
    const around = [0, 1, 2].map((axis) => new Vector3().setComponent(axis, reach).add(center))
    const normal = new Triangle(...corners).getNormal(new Vector3())
    if (normal.lengthSq() > 0) this.rig.face(normal)
    this.rig.frame(center, [...corners, ...around])
  }

  press(event: KeyboardEvent): boolean {
    return this.rig.press(event)
  }

  /** The triangle at a point of the canvas, where (0, 0) is its top left and (1, 1) its bottom right. */
  pick(x: number, y: number): number | null {
    this.rig.prepare()
    this.scene.updateMatrixWorld()
    const raycaster = new Raycaster()
    raycaster.setFromCamera(new Vector2(2 * x - 1, 1 - 2 * y), this.rig.camera)
    return this.model.pick(raycaster)
  }

  setLook({ wireframe, colours, axes, edges }: Look): void {
    this.model.setLook(wireframe, colours)
    for (const line of this.axes) line.visible = axes
    for (const lines of this.edges) lines.visible = edges
    this.invalidate()
  }

  setHighlight(vertices: number[] | undefined): void {
    this.highlight.set(vertices)
    this.invalidate()
  }

  setFaults(faults: Partial<Record<Fault, FaultPlaces>> | null): void {
    edgeFaults.forEach((fault, index) => this.edges[index].set(faults?.[fault]?.segments))
    this.invalidate()
  }

  release(): void {
    this.released.abort()
    cancelAnimationFrame(this.frameRequest)
    for (const part of [this.rig, this.model, this.highlight, ...this.edges, ...this.axes]) part.release()
    this.renderer.dispose()
    this.renderer.forceContextLoss()
    this.canvas.remove()
  }

  private frameModel(): void {
    this.rig.frame(new Vector3(), this.model.outline())
    this.rig.touched = false
    this.invalidate()
  }

  private followTheme(): void {
    for (const lines of [...this.edges, ...this.axes]) lines.followTheme()
    this.invalidate()
  }

  private draw(): void {
    cancelAnimationFrame(this.frameRequest)
    this.frameRequest = 0
    this.rig.prepare()
    this.renderer.render(this.scene, this.rig.camera)
    this.events.drawn(this.rig.axes())
  }
}
