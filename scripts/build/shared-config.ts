import { fileURLToPath } from 'node:url'
import type { Plugin } from 'vite'
import { addonPlugin } from './addon-plugin.ts'
import { assemblyPlugin } from './assembly-plugin.ts'

const fromRoot = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url))

export const alias: Record<string, string> = {
  '@shared': fromRoot('src/shared'),
  '@core': fromRoot('src/core'),
}

/** Vite plugins that the engine's source needs, in the build, the unit tests and the benchmarks alike. */
export const enginePlugins = (): Plugin[] => [assemblyPlugin(), addonPlugin()]
