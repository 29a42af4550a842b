// ESLint rules about which files of src may import which. See docs/architecture.md.
import { existsSync, readFileSync, statSync } from 'node:fs'
import { dirname, relative, resolve, sep } from 'node:path'
import { fileURLToPath } from 'node:url'

const src = fileURLToPath(new URL('../../src', import.meta.url))

/** @typedef {import('eslint').Rule.RuleModule} Rule */

/** A room may import those beside it and before it. @type {Record<string, string[][]>} */
const rooms = {
  main: [['app'], ['documents'], ['features']],
  renderer: [['app', 'ui', 'grid'], ['shell'], ['features']],
}

/** @param {string} path @returns {string} */
const nameOf = (path) => relative(src, path).replaceAll(sep, '/')

/** Null for a package. @param {string} from @param {string} specifier @returns {string | null} */
function pathOf(from, specifier) {
  const bare = specifier.replace(/\?.*/, '')
  if (bare.startsWith('.')) return resolve(dirname(from), bare)
  return /^@(core|shared)\//.test(bare) ? resolve(src, bare.slice(1)) : null
}

/** @param {string} from @param {string} specifier @returns {string | undefined} */
function fileOf(from, specifier) {
  const path = pathOf(from, specifier)
  if (path === null) return undefined
  const candidates = /\.(ts|vue)$/.test(path) ? [path] : [`${path}.ts`, resolve(path, 'index.ts')]
  return candidates.find(existsSync)
}

/** @param {string} path @returns {{ layer: string, room: string, rank: number, feature: string | null }} */
function placeOf(path) {
  const [layer, room, entry] = nameOf(path).split('/')
  const rank = rooms[layer]?.findIndex((names) => names.includes(room)) ?? -1
  return { layer, room, rank, feature: room === 'features' && entry ? entry.split('.')[0] : null }
}

/**
 * @param {string[]} nodeTypes
 * @param {(specifier: string, node: import('eslint').Rule.Node) => void} check
 * @returns {import('eslint').Rule.RuleListener}
 */
const onImports = (nodeTypes, check) => ({
  /** @param {import('eslint').Rule.Node & { source?: { value?: unknown } | null }} node */
  [nodeTypes.join(', ')](node) {
    const specifier = node.source?.value
    if (typeof specifier === 'string') check(specifier, node)
  },
})

const staticImports = ['ImportDeclaration', 'ExportNamedDeclaration', 'ExportAllDeclaration']

/** @type {Rule} */
const roomOrder = {
  create: (context) =>
    onImports([...staticImports, 'ImportExpression', 'TSImportType'], (specifier, node) => {
      const path = pathOf(context.filename, specifier)
      if (path === null) return
      const [from, to] = [placeOf(context.filename), placeOf(path)]
      if (from.layer !== to.layer || from.rank < 0) return
      if (to.rank > from.rank) {
        context.report({ node, message: `${from.room}/ may not import from ${to.room}/.` })
      } else if (to.feature !== null && to.feature !== from.feature) {
        const message = `The feature ${from.feature} may not import ${to.feature}. Move what both need down a room.`
        context.report({ node, message })
      }
    }),
}

const importStatement = /^(?:(?:import|export)\s[\w\s,{}*$]*?\bfrom|import)\s*'([^']+)'/gm
const parsed = new Map()

/**
 * What a file on disk imports statically. Parsing it in full would take many times as long.
 * @param {string} file @returns {string[]}
 */
function importsOf(file) {
  const { mtimeMs } = statSync(file, { throwIfNoEntry: false }) ?? {}
  if (mtimeMs === undefined) return []
  if (parsed.get(file)?.mtimeMs !== mtimeMs) {
    const statements = [...readFileSync(file, 'utf8').matchAll(importStatement)]
    parsed.set(file, { mtimeMs, files: statements.flatMap((match) => fileOf(file, match[1]) ?? []) })
  }
  return parsed.get(file).files
}

/** Imports of types count too. A lazy `import()` does not, and a component may show itself. @type {Rule} */
const noCycle = {
  create(context) {
    const { filename } = context
    const deadEnds = new Set()

    /** The shortest chain of imports from `start` to the linted file. @param {string} start @returns {string[] | null} */
    function wayBack(start) {
      const ways = new Map([[start, [start]]])
      for (const [file, way] of ways) {
        if (file === filename) return way
        if (deadEnds.has(file)) continue
        for (const next of importsOf(file)) if (!ways.has(next)) ways.set(next, [...way, next])
      }
      for (const file of ways.keys()) deadEnds.add(file)
      return null
    }

    return onImports(staticImports, (specifier, node) => {
      const file = fileOf(filename, specifier)
      const way = file && file !== filename && wayBack(file)
      if (way)
        context.report({ node, message: `Import cycle: ${[filename, ...way].map(nameOf).join(' → ')}` })
    })
  },
}

export default { rules: { 'room-order': roomOrder, 'no-cycle': noCycle } }
