import { defineConfig } from 'vitest/config'
import { alias, enginePlugins } from './scripts/build/shared-config.ts'

export default defineConfig({
  resolve: { alias },
  plugins: enginePlugins(),
  test: {
    include: ['test/{unit,corpus}/**/*.test.ts'],
    // By default one core is left idle, which on two of them nearly doubles the time.
    maxWorkers: '100%',
    testTimeout: 60_000,
    hookTimeout: 60_000,
    globalSetup: 'test/support/state-folder.ts',
  },
})
