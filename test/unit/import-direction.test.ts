import { ESLint } from 'eslint'
import { expect, it } from 'vitest'

const eslint = new ESLint()

it.each([
  ['renderer/grid', "import '@core/bytes/content'", 1],
  ['renderer/grid', "import 'node:fs'", 1],
  ['core/bytes', "import 'electron'", 1],
  ['core/bytes', "void import('../../main/index')", 1],
  ['shared', "import '../core/bytes/content'", 1],
  ['main/menus', "import '@core/bytes/content'", 0],
])('in %s, %s gives %i errors', async (folder, code, errors) => {
  const [{ errorCount }] = await eslint.lintText(code, { filePath: `src/${folder}/example.ts` })
  expect(errorCount).toBe(errors)
})
