import { DirectionalLight, MathUtils, PerspectiveCamera, Vector3 } from 'three'
import { OrbitControls } from 'three/addons/controls/OrbitControls.js'

const fieldOfView = 30
const filledShare = 0.85
const turnStep = Math.PI / 24
const panStep = 24
const zoomStep = 0.85

/** The camera, its light and its controls. Z is up, as it is for a 3D printer. */
export class CameraRig {
  readonly camera = new PerspectiveCamera(fieldOfView)
  /** Until the user moves the camera, it keeps the whole model in sight. */
  touched = false
  private readonly controls: OrbitControls

  constructor(canvas: HTMLCanvasElement, onChange: () => void) {
    const light = new DirectionalLight(0xffffff, 2.1)
    light.position.set(-0.45, 0.75, 1)
    this.camera.add(light, light.target)
    this.camera.up.set(0, 0, 1)
    this.camera.position.set(0.7, -1.6, 0.9)
    this.controls = Object.assign(new OrbitControls(this.camera, canvas), {
      zoomToCursor: true,
      minDistance: 1e-5,
      maxDistance: 200,
    })
    this.controls.addEventListener('change', () => {
      this.touched = true
      onChange()
    })
  }

  /** Looks at `centre` from the present direction, as closely as keeps all the points in sight. */
  frame(centre: Vector3, points: Iterable<Vector3>): void {
    const { camera, controls } = this
    const slope = Math.tan(MathUtils.degToRad(fieldOfView / 2)) * filledShare
    const turn = camera.quaternion.clone().invert()
    const seen = new Vector3()
    let distance = 0
    for (const point of points) {
      const { x, y, z } = seen.subVectors(point, centre).applyQuaternion(turn)
      distance = Math.max(distance, z + Math.max(Math.abs(x) / camera.aspect, Math.abs(y)) / slope, 2 * z)
    }
    controls.target.copy(centre)
    camera.position
      .set(0, 0, distance || 1)
      .applyQuaternion(camera.quaternion)
      .add(centre)
    controls.update()
  }

  /** Turns to look straight at the front of a surface. */
  face(normal: Vector3): void {
    this.camera.position.copy(this.controls.target).add(normal)
    this.controls.update()
  }

  /** Sets the clipping planes around a model of radius 1 at the origin, with room for it to be edited. */
  prepare(): void {
    const { camera, controls } = this
    camera.near = controls.getDistance() / 200
    camera.far = camera.position.length() + 20
    camera.updateProjectionMatrix()
    camera.updateMatrixWorld()
  }

  /** The model's axes as the camera sees them: x to the right, y up and z towards the viewer. */
  axes(): Vector3[] {
    const turn = this.camera.quaternion.clone().invert()
    return [0, 1, 2].map((axis) => new Vector3().setComponent(axis, 1).applyQuaternion(turn))
  }

  /** False for a key that does not move the camera. */
  press({ key, shiftKey }: KeyboardEvent): boolean {
    const { controls } = this
    const arrow = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[key]
    if (arrow && shiftKey) controls.pan(arrow[0] * panStep, arrow[1] * panStep)
    else if (arrow?.[0]) controls.rotateLeft(arrow[0] * turnStep)
    else if (arrow) controls.rotateUp(arrow[1] * turnStep)
    else if (key === '+' || key === '=') controls.dollyIn(zoomStep)
    else if (key === '-') controls.dollyOut(zoomStep)
    else return false
    return true
  }

  release(): void {
    this.controls.dispose()
  }
}
