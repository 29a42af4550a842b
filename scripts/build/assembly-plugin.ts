import { createHash, randomUUID } from 'node:crypto'
import { mkdir, readdir, readFile, rename, writeFile } from 'node:fs/promises'
import { createRequire } from 'node:module'
import { basename, dirname, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Plugin } from 'vite'

const query = '?assembly'
const cacheFolder = fileURLToPath(new URL('../../node_modules/.cache/bytescope-wasm', import.meta.url))
const compilerVersion: string = createRequire(import.meta.url)('assemblyscript/package.json').version
const flags = '-O3 --enable simd --runtime stub --noAssert --uncheckedBehavior always --use abort='.split(' ')

/** File name to text, for one `assembly` folder. */
type Sources = Record<string, string>

async function readSources(folder: string): Promise<Sources> {
  const sources: Sources = {}
  for (const name of (await readdir(folder)).filter((file) => file.endsWith('.ts')).sort()) {
    // Prettier and ESLint cannot parse a decorator on a function, so the source has it in a comment.
    sources[name] = (await readFile(join(folder, name), 'utf8')).replace(/^\/\/ @inline$/gm, '@inline')
  }
  return sources
}

async function compile(entry: string, sources: Sources): Promise<Uint8Array> {
  const { main } = await import('assemblyscript/asc')
  let binary: Uint8Array | undefined
  const { error, stderr } = await main([entry, '--outFile', 'out.wasm', ...flags], {
    readFile: (name) => sources[name.replace(/^\.\//, '')] ?? null,
    writeFile: (_name, contents) => void (binary = contents as Uint8Array),
    listFiles: () => [],
  })
  if (error || !binary) throw new Error(`Cannot compile ${entry}: ${error?.message}\n${stderr.toString()}`)
  return binary
}

async function compileCached(entry: string, sources: Sources): Promise<Buffer> {
  const key = createHash('sha256').update(JSON.stringify([compilerVersion, flags, entry, sources]))
  const path = join(cacheFolder, `${key.digest('hex')}.wasm`)
  const cached = await readFile(path).catch(() => null)
  if (cached) return cached
  const binary = Buffer.from(await compile(entry, sources))
  const temporary = `${path}.${randomUUID()}`
  await mkdir(cacheFolder, { recursive: true })
  await writeFile(temporary, binary)
  await rename(temporary, path)
  return binary
}

/**
 * Turns `import instantiate from './assembly/kernel?assembly'` into embedded WebAssembly, compiled from the
 * AssemblyScript in `assembly/kernel.ts`. That file may import its neighbours. Types: src/core/assembly.d.ts.
 */
export const assemblyPlugin = (): Plugin => ({
  name: 'assembly',
  enforce: 'pre',
  resolveId: {
    filter: { id: /^\..*\?assembly$/ },
    handler: (id, importer = '') => `\0${resolve(dirname(importer), id)}`,
  },
  load: {
    filter: { id: /\?assembly$/ },
    async handler(id) {
      const path = `${id.slice(1, -query.length)}.ts`
      const sources = await readSources(dirname(path))
      for (const name of Object.keys(sources)) this.addWatchFile(join(dirname(path), name))
      const binary = await compileCached(basename(path), sources)
      return `let compiled
export default function instantiate(imports) {
  compiled ??= new WebAssembly.Module(Buffer.from('${binary.toString('base64')}', 'base64'))
  return new WebAssembly.Instance(compiled, imports).exports
}`
    },
  },
})
