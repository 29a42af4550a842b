import { computed, ref, watch, type Ref } from 'vue'
import { describePicture, renderPicture } from '@shared/bridge/png'
import type { FrameIndex, PictureInfo, Region, Rendering } from '@shared/png'
import { call } from '../../app/bridge'
import { useDocumentContext } from '../../app/document-context'
import { runTask } from '../../app/tasks'
import { useLatest } from '../../app/use-latest'

/** A rendering that is ready to draw. `key` names the version and frame that it is of. */
export interface Layer extends Omit<Rendering, 'pixels'> {
  bitmap: ImageBitmap
  index: FrameIndex
  key: string
}

export interface PictureSource {
  info: Readonly<Ref<PictureInfo | null>>
  frame: Ref<FrameIndex>
  /** The whole picture, reduced if it is large. It stays while the next one loads. */
  overview: Readonly<Ref<Layer | null>>
  /** Whether the overview is of the present version and frame. */
  current: Readonly<Ref<boolean>>
  error: Readonly<Ref<string | null>>
  render(frame: FrameIndex, region: Region, mostPixels: number, signal: AbortSignal): Promise<Layer>
  loadOverview(frame: FrameIndex, signal: AbortSignal): Promise<Layer>
  retry(): void
}

const typingPauseMs = 150
/** 2 MiB, which crosses the bridge fast enough to play. */
const overviewPixels = 2 ** 19
const keptPixels = 2 ** 25

/** The given document's picture, which follows its edits. */
export function usePicture(): PictureSource {
  const { document } = useDocumentContext()
  const { id } = document
  const attempt = ref(0)
  const stamp = (): string => `${document.stamp} ${attempt.value}`
  const described = useLatest(
    stamp,
    async (signal) => ({ stamp: stamp(), ...(await call(describePicture, { id }, { signal })) }),
    { delayMs: typingPauseMs },
  )
  const info = computed(() => described.value)

  const wanted = ref<FrameIndex>(0)
  const frame = computed<FrameIndex>({
    get: () =>
      info.value?.frames && wanted.value !== null ? Math.min(wanted.value, info.value.frames - 1) : null,
    set: (index) => (wanted.value = index),
  })
  const keyOf = (index: FrameIndex): string => `${info.value?.stamp} ${index}`

  async function render(
    index: FrameIndex,
    region: Region,
    mostPixels: number,
    signal: AbortSignal,
  ): Promise<Layer> {
    const key = keyOf(index)
    const { pixels, ...facts } = await runTask(
      'Decoding',
      renderPicture,
      { id, frame: index, region, mostPixels },
      { signal },
    )
    return {
      ...facts,
      index,
      key,
      bitmap: await createImageBitmap(new ImageData(pixels, facts.width, facts.height)),
    }
  }

  // The first frames are kept, so that a short animation loops without decoding. The latest is kept for the player.
  const kept = new Map<string, Layer>()
  let latest: Layer | null = null
  watch(info, () => kept.clear(), { flush: 'sync' })

  async function loadOverview(index: FrameIndex, signal: AbortSignal): Promise<Layer> {
    const key = keyOf(index)
    const ready = latest?.key === key ? latest : kept.get(key)
    if (ready) return ready
    const { width = 1, height = 1 } = info.value ?? {}
    const layer = (latest = await render(index, { x: 0, y: 0, width, height }, overviewPixels, signal))
    if (kept.size * Math.max(4096, layer.width * layer.height) < keptPixels) kept.set(key, layer)
    return layer
  }

  const overview = useLatest(
    () => info.value && keyOf(frame.value),
    (signal) => loadOverview(frame.value, signal),
  )

  return {
    info,
    frame,
    overview: computed(() => overview.value),
    current: computed(() => !described.loading && overview.value?.key === keyOf(frame.value)),
    error: computed(() => described.error ?? overview.error),
    render,
    loadOverview,
    retry: () => void attempt.value++,
  }
}
