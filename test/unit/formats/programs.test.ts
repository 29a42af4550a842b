import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { Content } from '@core/bytes/content'
import { carve } from '@core/identify/carving/carve'
import { makeFat, makeMachO, makePe, makeWasm } from '../../support/containers'
import { be32, join, le16, le32, makeGif } from '../../support/formats'
import { changed, edited, inspected, opened, problemsOf, runTool, treeOf } from '../../support/inspecting'
import { hasTool, scratch } from '../../support/unit'

const assembled = (triple: string, input: string) =>
  runTool('llvm-mc', [`-triple=${triple}`, '-filetype=obj'], { input })

async function childrenOf(parser: string, bytes: Buffer, parent: string) {
  const fields = await treeOf(parser, bytes)
  const { path } = fields.findLast(({ name }) => name === parent)!
  return fields.filter((field) => String(field.path.slice(0, -1)) === String(path))
}
const namesIn = async (...place: Parameters<typeof childrenOf>) =>
  (await childrenOf(...place)).map(({ name }) => name)

describe('PE', () => {
  const canLink = hasTool('llvm-mc') && hasTool('ld') && runTool('ld', ['--help']).includes('i386pep')

  function linked(stackReserve: number) {
    const { folder: cwd, file, path } = scratch()
    const source =
      '.globl greet\n.globl start\ngreet: ret\nstart: callq *__imp_Beep(%rip)\n.data\n.quad greet\n'
    file('a.o', assembled('x86_64-windows-gnu', source))
    file('b.def', 'LIBRARY sound.dll\nEXPORTS\nBeep\n')
    file('a.def', 'LIBRARY a.dll\nEXPORTS\ngreet @5\nPassed = other.Target @6\n')
    file('a.gif', makeGif())
    file(
      'a.rc',
      'LOGO RCDATA "a.gif"\n1 VERSIONINFO FILEVERSION 1,2,3,4 { BLOCK "StringFileInfo" { BLOCK "040904b0" { VALUE "ProductName", "Tiny" } } }',
    )
    file('b.o', assembled('x86_64-windows-gnu', '.globl Beep\nBeep: ret\n'))
    const link = (...args: string[]) =>
      runTool('ld', ['-mi386pep', '--shared', '-s', '--no-insert-timestamp', ...args], { cwd })
    link('-e', 'Beep', 'b.o', 'b.def', '-o', 'sound.dll')
    runTool('llvm-rc', ['-no-preprocess', 'a.rc'], { cwd })
    runTool('llvm-cvtres', ['/machine:x64', '/out:r.o', 'a.res'], { cwd })
    const [bytes, other] = [0x200000, stackReserve].map((stack) => {
      link('-e', 'start', `--stack=${stack}`, 'a.o', 'r.o', 'a.def', 'sound.dll', '-o', 'a.dll')
      return readFileSync(path('a.dll'))
    })
    return { bytes, other }
  }

  test.skipIf(!canLink)(
    'a linked library shows what went into it, and an edit gives what the linker would',
    async () => {
      const { bytes, other } = linked(0x345000)
      expect(await inspected(bytes)).toMatchObject({
        summary: { libraries: ['sound.dll'], imports: 1, exports: 2, resources: 2, overlaySize: 0 },
        problems: [],
      })
      expect(await namesIn('pe', bytes, 'Imports')).toEqual(['sound.dll', 'End'])
      expect(await namesIn('pe', bytes, 'Imports from sound.dll')).toEqual(['Beep'])
      expect(await childrenOf('pe', bytes, 'Exported addresses')).toMatchObject([
        { name: 'greet', meaning: 'ordinal 5' },
        { name: 'Passed', meaning: 'forwarded to other.Target' },
      ])
      expect(await opened('pe', bytes, 'Data/LOGO/1033')).toEqual(makeGif())
      const values = Object.fromEntries((await treeOf('pe', bytes)).map(({ name, value }) => [name, value]))
      expect(values).toMatchObject({ fileVersion: '1.2.3.4', ProductName: 'Tiny', width: '30' })
      expect(await edited('pe', bytes, 'stackReserve', '0x345000')).toEqual(other)
      expect(await problemsOf(await edited('pe', bytes, 'backgroundIndex', '1'))).toEqual([])
      expect(await problemsOf(changed(bytes, 0x400, 1))).toEqual([
        expect.stringMatching(/^warning: The checksum is/),
      ])
    },
  )

  test('a signature covers the overlay before it, and a change to either is noticed', async () => {
    const program = join(makePe(), makeGif(), Buffer.alloc(-makeGif().length & 7))
    const covered = join(program.subarray(0, 152), program.subarray(156, 232), program.subarray(240))
    const der = Buffer.from('060a2b060104018237020104a0003031300d060960864801650304020105000420', 'hex')
    const table = Buffer.concat(
      [le32(80), le16(0x200, 2), der, createHash('sha256').update(covered).digest()],
      80,
    )
    const bytes = join(program, table)
    le32(program.length, 80).copy(bytes, 232)
    expect(await inspected(bytes)).toMatchObject({
      summary: { hasSignature: true, overlaySize: program.length - 1024 },
      problems: [{ severity: 'info', offset: 1024 }],
    })
    expect(await namesIn('pe', bytes, 'Overlay')).toContain('Header')
    expect(await problemsOf(changed(bytes, 1030, 1))).toContainEqual(
      expect.stringContaining('after it was signed'),
    )
  })

  test('resources that lead back to their root end at once', async () => {
    const bytes = makePe()
    bytes.writeUInt32LE(0x80000000, 512 + 192 + 44)
    expect(await problemsOf(bytes)).toEqual([expect.stringContaining('already read')])
  })
})

describe('Mach-O', () => {
  test.skipIf(!hasTool('llvm-mc')).each(['arm64-apple-macos11', 'i386-apple-darwin'])(
    'an object for %s has the symbols that llvm-nm lists',
    async (triple) => {
      const input = assembled(
        triple,
        '.globl _one\n_one: nop\n.data\n_two: .long _three\n.zerofill __DATA,__bss,_big,99999\n',
      )
      expect(await inspected(input)).toMatchObject({
        summary: { sections: 3, type: 'Object file' },
        problems: [],
      })
      expect(await namesIn('macho', input, 'Symbols')).toEqual(
        String(runTool('llvm-nm', ['-pja', '-'], { input }))
          .trim()
          .split('\n'),
      )
    },
  )

  test('a slice opens in place and as a tab, is checked, and is carved', async () => {
    const [first, second] = [makeMachO(), makeMachO(Buffer.from('other'), 0x1000007)]
    const bytes = makeFat(first, second)
    expect(await namesIn('macho', bytes, 'x86-64 slice')).toContain('__TEXT,__text')
    expect(await opened('macho', bytes, 'x86-64 slice')).toEqual(second)
    expect((await inspected(changed(bytes, 64 + 32 + 50, 1))).problems).toMatchObject([
      { severity: 'error', offset: 96 },
    ])
    const { found } = await carve(Content.fromBytes(join('abc', bytes, 'def')))
    expect(found.map(({ length }) => length)).toEqual([bytes.length, first.length, second.length])
  })

  test('a Java class is not a fat binary', async () => {
    expect((await inspected(join(be32(0xcafebabe, 52), Buffer.alloc(40, 1)))).identity.name).toBe(
      'Java class',
    )
  })

  test('a page that differs from its signed hash is named', async () => {
    const code = join(
      le32(0xfeedfacf, 0x100000c, 0, 2, 1, 16, 0, 0, 0x1d, 16, 5000, 124),
      Buffer.alloc(4952, 7),
    )
    const hashes = [0, 4096].map((at) =>
      createHash('sha256')
        .update(code.subarray(at, at + 4096))
        .digest(),
    )
    const bytes = join(
      code,
      be32(0xfade0cc0, 124, 1, 0, 20, 0xfade0c02, 104, 0x20001, 2, 40, 0, 0, 2, 5000),
      [32, 2, 0, 12],
      ...hashes,
    )
    expect(await problemsOf(bytes)).toEqual([])
    expect((await inspected(changed(bytes, 4500, 1))).problems).toMatchObject([
      { severity: 'warning', offset: 4096, length: 904 },
    ])
  })
})

describe('WebAssembly', () => {
  test('a compiled module has as many imports and exports as the engine finds', async () => {
    const bytes = readFileSync('node_modules/wasmagic/dist/libmagic-wrapper.wasm')
    const module = new WebAssembly.Module(bytes)
    const [imports, exports] = [
      WebAssembly.Module.imports(module).length,
      WebAssembly.Module.exports(module).length,
    ]
    expect(await inspected(bytes)).toMatchObject({ summary: { imports, exports }, problems: [] })
  })

  test('a body has the name of its function, counted after the imported ones', async () => {
    expect(await namesIn('wasm', makeWasm(), 'Code')).toEqual(['id', 'size', 'count', 'hello'])
  })

  test('an edited number keeps its length, and the engine reads it', async () => {
    const bytes = await edited('wasm', makeWasm(), 'minimum', '100')
    expect(WebAssembly.validate(new Uint8Array(bytes))).toBe(true)
    expect(await childrenOf('wasm', bytes, 'Memories')).toContainEqual(
      expect.objectContaining({ value: '100 to any pages' }),
    )
    expect((await treeOf('wasm', bytes)).find(({ name }) => name === 'value')?.value).toBe('-5')
    await expect(edited('wasm', bytes, 'minimum', '128')).rejects.toThrow('from 0 to 127')
  })

  test('no changed byte gives an error in a module that the engine accepts', async () => {
    const sound = makeWasm()
    let errors = 0
    for (let at = 4; at < sound.length; at++) {
      const bytes = changed(sound, at, 1 << (at % 8))
      if (!(await problemsOf(bytes)).some((problem) => problem.startsWith('error'))) continue
      errors++
      expect(WebAssembly.validate(new Uint8Array(bytes)), `at ${at}`).toBe(false)
    }
    expect(errors).toBeGreaterThan(30)
  })
})
