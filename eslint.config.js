import js from '@eslint/js'
import vue from 'eslint-plugin-vue'
import globals from 'globals'
import typescript from 'typescript-eslint'
import imports from './scripts/lint/imports.js'

const layer = (name) => `(^@|^(\\.\\./)+)${name}(/|$)`
const electron = '^electron($|/)'
const node = '^node:'
const ui = '^(vue|pinia)$'

/** Imports run one way: renderer and preload use shared; main and cli use core, which uses shared. */
const forbiddenImports = {
  shared: [...['core', 'main', 'cli', 'preload', 'renderer'].map(layer), electron, node, ui],
  core: [...['main', 'cli', 'preload', 'renderer'].map(layer), electron, ui],
  cli: [...['main', 'preload', 'renderer'].map(layer), electron, ui],
  main: [...['cli', 'preload', 'renderer'].map(layer), ui],
  preload: [...['core', 'main', 'cli', 'renderer'].map(layer), node, ui],
  renderer: [...['core', 'main', 'cli', 'preload'].map(layer), electron, node],
}

const importDirection = Object.entries(forbiddenImports).map(([folder, patterns]) => {
  const message = `src/${folder} may not import this: see docs/architecture.md.`
  return {
    files: [`src/${folder}/**`],
    rules: {
      'no-restricted-imports': ['error', { patterns: patterns.map((regex) => ({ regex, message })) }],
      'no-restricted-syntax': [
        'error',
        ...patterns.map((regex) => ({
          selector: `ImportExpression[source.value=/${regex.replaceAll('/', '\\x2F')}/]`,
          message,
        })),
      ],
    },
  }
})

export default typescript.config(
  { ignores: ['out', 'dist', 'test-results', 'playwright-report'] },
  js.configs.recommended,
  typescript.configs.recommended,
  vue.configs['flat/essential'],
  { languageOptions: { globals: globals.node } },
  { files: ['src/renderer/**', 'test/e2e/**'], languageOptions: { globals: globals.browser } },
  { files: ['src/core/**'], rules: { 'no-restricted-globals': ['error', 'window', 'document'] } },
  {
    files: ['**/*.vue'],
    languageOptions: { parserOptions: { parser: typescript.parser } },
    rules: { 'vue/no-v-html': 'error', 'no-undef': 'off' },
  },
  {
    files: ['{src,bench,scripts}/**/*.{ts,vue}'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  importDirection,
  {
    files: ['src/**/*.{ts,vue}'],
    plugins: { imports },
    rules: { 'imports/room-order': 'error', 'imports/no-cycle': 'error' },
  },
)
