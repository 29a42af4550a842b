import { blendOver, disposeToBackground, disposeToPrevious, type Frame } from '../images'
import { maxSample, type Raster } from './raster'

/** Calls `visit` for each row of a frame that lies on the canvas, with sample offsets into both and a count. */
function eachRow(
  canvas: Raster,
  frame: Frame,
  visit: (onCanvas: number, inFrame: number, count: number) => void,
): void {
  const count = Math.min(frame.width, canvas.width - frame.x) * 4
  const rows = count > 0 ? Math.min(frame.height, canvas.height - frame.y) : 0
  for (let row = 0; row < rows; row++)
    visit(((frame.y + row) * canvas.width + frame.x) * 4, row * frame.width * 4, count)
}

export function drawFrame(canvas: Raster, frame: Frame, { samples: source }: Raster): void {
  const { samples: target } = canvas
  const max = maxSample(canvas)
  eachRow(canvas, frame, (to, from, count) => {
    if (frame.blend !== blendOver) return target.set(source.subarray(from, from + count), to)
    for (const end = from + count; from < end; from += 4, to += 4) {
      const alpha = source[from + 3]
      if (alpha === 0) continue
      const below = (target[to + 3] * (max - alpha)) / max
      for (let channel = 0; channel < 3; channel++)
        target[to + channel] =
          (source[from + channel] * alpha + target[to + channel] * below) / (alpha + below) + 0.5
      target[to + 3] = alpha + below + 0.5
    }
  })
}

/** Gives what undoes a frame as its dispose operation asks. Call it before the frame is drawn. */
export function disposalOf(canvas: Raster, frame: Frame): () => void {
  const { samples } = canvas
  if (frame.dispose === disposeToBackground)
    return () => eachRow(canvas, frame, (at, _, count) => samples.fill(0, at, at + count))
  const saved: { at: number; row: Raster['samples'] }[] = []
  if (frame.dispose === disposeToPrevious)
    eachRow(canvas, frame, (at, _, count) => saved.push({ at, row: samples.slice(at, at + count) }))
  return () => saved.forEach(({ at, row }) => samples.set(row, at))
}
