import { app } from 'electron'
import type { About } from '@shared/bridge/windows'
import { dependencies } from '../../../../package.json'

const majorOf = (version: string): number => Number(/\d+/.exec(version)?.[0])

export function about(): About {
  const { electron, chrome } = process.versions
  const intended = majorOf(dependencies.electron)
  return {
    version: app.getVersion(),
    electron,
    chromium: chrome,
    runtimeWarning:
      majorOf(electron) < intended
        ? `This copy runs on the old fallback runtime, Electron ${majorOf(electron)}, which gets no security fixes. ` +
          `For files that you do not trust, use a build on Electron ${intended}.`
        : null,
  }
}
