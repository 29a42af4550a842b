import { rmSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fallbackVersion } from '../setup/fallback-runtime.js'

export const stagedApp = 'dist/app'
export const noticesFile = 'dist/THIRD-PARTY-NOTICES.md'

const legalFiles = [
  { from: 'LICENSE', to: 'LICENSE.bytescope.txt' },
  { from: noticesFile, to: 'THIRD-PARTY-NOTICES.md' },
]

/** @type {import('electron-builder').Configuration['electronFuses']} */
export const fuses = {
  // The command line runs on this, so that it needs neither Node nor a display.
  runAsNode: true,
  enableNodeOptionsEnvironmentVariable: false,
  enableNodeCliInspectArguments: false,
  enableEmbeddedAsarIntegrityValidation: true,
  onlyLoadAppFromAsar: true,
  grantFileProtocolExtraPrivileges: false,
}

/** As an alternate for any file or folder, it takes every drop on its dock icon, and is the default for none. */
const macDocumentType = {
  CFBundleTypeName: 'Any file',
  CFBundleTypeRole: 'Editor',
  LSHandlerRank: 'Alternate',
  LSItemContentTypes: ['public.data', 'public.item', 'public.folder'],
}

/**
 * @param {import('../setup/runtime.js').Runtime} runtime
 * @returns {import('electron-builder').Configuration}
 */
export const builderConfig = ({ executable, isFallback }) => ({
  appId: 'app.bytescope.Bytescope',
  productName: 'Bytescope',
  copyright: 'The Bytescope authors',
  directories: { app: stagedApp, output: 'dist', buildResources: 'packaging' },
  ...(isFallback && { electronDist: dirname(executable), electronVersion: fallbackVersion }),
  electronLanguages: ['en-US', 'en'],
  electronFuses: fuses,
  // The system loads an addon only from a real file.
  asarUnpack: ['**/*.node'],
  // Everything is bundled. Answering false keeps electron-builder from looking for node_modules.
  beforeBuild: async () => false,
  afterPack: ({ appOutDir }) => rmSync(join(appOutDir, 'resources/default_app.asar'), { force: true }),
  publish: null,
  icon: 'packaging/icons/512x512.png',
  artifactName: 'bytescope-${version}-${os}-${arch}.${ext}',
  linux: {
    // The other Linux targets download tools of their own, so linux.js makes the packages from this folder.
    target: 'dir',
    executableName: 'bytescope',
    extraFiles: [...legalFiles, { from: 'packaging/linux/bytescope', to: 'bin/bytescope' }],
  },
  mac: {
    target: ['dmg', 'zip'],
    category: 'public.app-category.developer-tools',
    // Setting fuses breaks Electron's own signature, and Apple silicon starts nothing that is unsigned.
    ...(!process.env.CSC_LINK && { identity: '-', hardenedRuntime: false }),
    extendInfo: { CFBundleDocumentTypes: [macDocumentType] },
    extraResources: [...legalFiles, { from: 'packaging/mac/bytescope', to: 'bin/bytescope' }],
  },
  win: {
    target: 'nsis',
    extraFiles: [...legalFiles, { from: 'packaging/windows/bytescope.cmd', to: 'bin/bytescope.cmd' }],
  },
  nsis: { oneClick: false, include: 'packaging/windows/open-with.nsh' },
})
