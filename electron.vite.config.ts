import { readFileSync } from 'node:fs'
import vue from '@vitejs/plugin-vue'
import { defineConfig } from 'electron-vite'
import type { Plugin } from 'vite'
import { alias, enginePlugins } from './scripts/build/shared-config.ts'

// The targets are those of the oldest runtime we support, not of the installed electron package.
const nodeTarget = 'node20'
const commonJs = { format: 'cjs', entryFileNames: '[name].cjs', chunkFileNames: '[name]-[hash].cjs' } as const

const license = { fileName: 'licenses.md' }

/** libmagic is compiled into wasmagic, and has a notice of its own that Vite's list leaves out. */
const libmagicNotice: Plugin = {
  name: 'libmagic-notice',
  generateBundle() {
    const notice = readFileSync('node_modules/wasmagic/dist/libmagic.LICENSE', 'utf8')
    this.emitFile({ type: 'asset', fileName: 'libmagic.LICENSE', source: `## libmagic\n\n${notice}` })
  },
}

export default defineConfig({
  main: {
    resolve: { alias },
    plugins: [...enginePlugins(), libmagicNotice],
    build: {
      target: nodeTarget,
      externalizeDeps: false,
      license,
      rollupOptions: {
        input: { index: 'src/main/index.ts', cli: 'src/cli/index.ts', worker: 'src/core/jobs/worker.ts' },
        output: commonJs,
      },
    },
  },
  preload: {
    resolve: { alias },
    build: { target: nodeTarget, externalizeDeps: false, rollupOptions: { output: commonJs } },
  },
  renderer: {
    resolve: { alias },
    plugins: [vue({ features: { optionsAPI: false } })],
    // The largest chunk is three.js, which loads from disk, and only when a mesh is shown.
    build: { chunkSizeWarningLimit: 1000, target: 'chrome130', minify: true, assetsInlineLimit: 0, license },
  },
})
