import { screen, type Rectangle } from 'electron'
import * as v from 'valibot'
import { logError } from '../errors/log'
import { userStore } from '../settings/user-store'
import { AppWindow } from './app-window'
import { cascadeFrom, centredIn, keepWithin } from './placement'

interface Remembered {
  bounds: Rectangle | null
  maximized: boolean
}

const settleMs = 400
const coordinate = v.pipe(v.number(), v.integer(), v.minValue(-1e6), v.maxValue(1e6))
const nothingRemembered: Remembered = { bounds: null, maximized: false }

const store = userStore<Remembered>('window.json', {
  version: 1,
  schema: v.object({
    bounds: v.nullable(v.object({ x: coordinate, y: coordinate, width: coordinate, height: coordinate })),
    maximized: v.boolean(),
  }),
  initial: () => nothingRemembered,
})

/** A store that cannot be read must not keep the window from opening. */
export const readRemembered = (): Promise<Remembered> =>
  store()
    .read()
    .catch(() => nothingRemembered)

const areaAround = (bounds: Rectangle): Rectangle => screen.getDisplayMatching(bounds).workArea
const onScreen = (bounds: Rectangle): Rectangle => keepWithin(bounds, areaAround(bounds))

function rememberPlaceOf({ browserWindow }: AppWindow): void {
  let timer: NodeJS.Timeout | undefined
  const remember = (): void => {
    clearTimeout(timer)
    if (browserWindow.isDestroyed() || browserWindow.isMinimized()) return
    const place = { bounds: browserWindow.getNormalBounds(), maximized: browserWindow.isMaximized() }
    store()
      .update(() => place)
      .catch(logError)
  }
  const rememberSoon = (): void => {
    clearTimeout(timer)
    timer = setTimeout(remember, settleMs)
  }
  browserWindow.on('move', rememberSoon).on('resize', rememberSoon).on('close', remember)
}

/** The first window opens where the last one was, and each further one a step from the one in front. */
export async function openWindow(): Promise<AppWindow> {
  const { bounds, maximized } = await readRemembered()
  const front = AppWindow.front?.browserWindow.getNormalBounds()
  const wanted = front ? cascadeFrom(front, areaAround(front)) : bounds
  const window = new AppWindow(onScreen(wanted ?? centredIn(screen.getPrimaryDisplay().workArea)))
  if (maximized && !front) window.browserWindow.maximize()
  rememberPlaceOf(window)
  return window
}

/** For when a display has been unplugged. */
export function bringWindowsOnScreen(): void {
  for (const { browserWindow } of AppWindow.all) {
    if (browserWindow.isNormal()) browserWindow.setBounds(onScreen(browserWindow.getBounds()))
  }
}
