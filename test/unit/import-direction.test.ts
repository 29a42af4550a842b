import { ESLint } from 'eslint'
import { expect, it } from 'vitest'

const eslint = new ESLint()

it.each([
  ['renderer/grid', "import '@core/bytes/content'", 1],
  ['renderer/grid', "import 'node:fs'", 1],
  ['core/bytes', "import 'electron'", 1],
  ['core/bytes', "void import('../../main/index')", 1],
  ['shared', "import '../core/bytes/content'", 1],
  ['main/app', "import '@core/bytes/content'", 0],
])('in %s, %s gives %i errors', async (folder, code, errors) => {
  const [{ errorCount }] = await eslint.lintText(code, { filePath: `src/${folder}/example.ts` })
  expect(errorCount).toBe(errors)
})

const rulesBroken = async (file: string, code: string) =>
  (await eslint.lintText(code, { filePath: `src/${file}` }))[0].messages.map(({ ruleId }) => ruleId)

const component = (code: string) =>
  `<script setup lang="ts">\n${code}\n</script>\n<template><p /></template>\n`

it.each([
  ['main/features/a.ts', "import './b'", true],
  ['main/features/a/handlers.ts', "void import('../b/part')", true],
  ['main/features/a/handlers.ts', "export type { B } from '../b'", true],
  ['main/features/a/handlers.ts', "export type B = import('../b').B", true],
  ['main/features/a/handlers.ts', "import './part'", false],
  ['main/features/a.ts', "import '../documents/b'", false],
  ['main/documents/a.ts', "import '../features/b'", true],
  ['main/app/a.ts', "import '../features/b'", true],
  ['main/app/a.ts', "import '../documents/b'", true],
  ['renderer/features/a/SomePanel.vue', component("import '../b/B.vue'"), true],
  ['renderer/features/a/SomePanel.vue', component("import '../../shell/B.vue'"), false],
  ...['app', 'ui', 'grid', 'shell'].flatMap((room): [string, string, boolean][] => [
    [`renderer/${room}/a.ts`, "import '../features/b/feature'", true],
    [`renderer/${room}/a.ts`, "import '../shell/b'", room !== 'shell'],
  ]),
])('in %s, %j breaks the order of rooms: %s', async (file, code, breaks) => {
  expect(await rulesBroken(file, code)).toEqual(breaks ? ['imports/room-order'] : [])
})

// Each stands in for a real file, which the one that it imports depends on.
it.each([
  ['core/bytes/piece-tree.ts', "import './content'", true],
  ['core/bytes/backing.ts', "export type { Document } from './document'", true],
  ['shared/range.ts', "export * from '@shared/bridge/editing'", true],
  ['core/bytes/piece-tree.ts', "void import('./content')", false],
  ['core/bytes/document.ts', "import './content'", false],
  ['renderer/shell/StatusBar.vue', component("import './AppShell.vue'"), true],
])('in %s, %j closes a cycle: %s', async (file, code, closes) => {
  expect(await rulesBroken(file, code)).toEqual(closes ? ['imports/no-cycle'] : [])
})
