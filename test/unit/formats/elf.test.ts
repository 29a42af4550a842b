import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { join, le64, makeElf } from '../../support/formats'
import { extentOf, inspected, opened, problemsOf, runTool, treeOf } from '../../support/inspecting'
import { hasTool, scratch } from '../../support/unit'

const program = '#include <stdio.h>\nint counter;\nint main(void) { return puts("hello") + counter; }\n'

describe.skipIf(process.platform !== 'linux' || !['readelf', 'cc', 'objcopy'].every(hasTool))(
  'against readelf',
  () => {
    const compile = (...flags: string[]) => ['cc', ...flags, 'a.c', '-o', 'out']
    const wrap = (target: string) => ['objcopy', '-I', 'binary', '-O', target, 'a.c', 'out']

    test.each([
      ['ELF executable', compile('-pie', '-fPIE')],
      ['ELF executable', compile('-no-pie')],
      ['ELF shared library', compile('-shared', '-fPIC')],
      ['ELF object file', compile('-c', '-g')],
      ['ELF object file', wrap('elf32-big')],
      ['ELF object file', wrap('elf32-little')],
      ['ELF object file', wrap('elf64-big')],
    ])('%s from %j', async (name, [tool, ...args]) => {
      const { folder, file, path } = scratch()
      file('a.c', program)
      runTool(tool, args, { cwd: folder })
      const bytes = readFileSync(path('out'))
      const readelf = (flag: string, pattern: RegExp) =>
        [...String(runTool('readelf', ['-W', flag, path('out')])).matchAll(pattern)].map((match) =>
          match.slice(1),
        )
      const tree = await treeOf('elf', bytes)
      const childrenOf = (parent: (typeof tree)[number] | undefined) =>
        tree.filter((field) => parent && String(field.path.slice(0, -1)) === String(parent.path))
      const rowsOf = (table: string) =>
        childrenOf(tree.find((field) => field.name === table && field.path.length === 1)).map((row) => [
          row.name,
          ...['offset', 'size'].map((member) =>
            Number(childrenOf(row).find((field) => field.name === member)?.value),
          ),
        ])
      const withNumbers = (rows: string[][]) =>
        rows.map(([label, ...numbers]) => [label, ...numbers.map((digits) => parseInt(digits, 16))])

      expect(rowsOf('Section table').slice(1)).toEqual(
        withNumbers(readelf('-S', /\] (\.\S+) +\S+ +\w+ (\w+) (\w+)/g)),
      )
      expect(rowsOf('Segment table')).toEqual(
        withNumbers(readelf('-l', /^ {2}([A-Z_]+) +0x(\w+) \w+ \w+ 0x(\w+)/gm)),
      )
      expect(rowsOf('.symtab').map(([symbol]) => symbol)).toEqual(
        expect.arrayContaining(readelf('-s', /GLOBAL DEFAULT +\w+ ([^@\s]+)$/gm).flat()),
      )
      const inspection = await inspected(bytes)
      expect(inspection).toMatchObject({ identity: { name }, problems: [] })
      expect(Number(inspection.summary.entry)).toBe(
        Number(readelf('-h', /Entry point address: +(\w+)/g)[0][0]),
      )
      expect(inspection.summary.libraries).toEqual(readelf('-d', /Shared library: \[(.*)\]/g).flat())
      expect(inspection.summary.interpreter).toBe(readelf('-l', /interpreter: (.*)\]/g)[0]?.[0] ?? null)
      expect(await extentOf('elf', join(bytes, bytes))).toBe(bytes.length)
    })
  },
)

test('a section opens as its bytes', async () => {
  expect(String(await opened('elf', makeElf(Buffer.from('code')), '.text'))).toBe('code')
})

test('a section that lies outside the file is named', async () => {
  const bytes = makeElf()
  le64(2 ** 40).copy(bytes, bytes.length - 128 + 32)
  expect(await problemsOf(bytes)).toEqual([
    expect.stringMatching(/^error: The section ".text" ends 1 TiB past the end/),
  ])
})

test('sections that overlap are both shown', async () => {
  const bytes = makeElf()
  le64(410).copy(bytes, bytes.length - 128 + 32)
  expect((await treeOf('elf', bytes)).filter(({ path }) => path.length === 1).slice(2, 4)).toMatchObject([
    { name: '.text', offset: 120, length: 410 },
    { name: '.shstrtab', offset: 520 },
  ])
})

test('without sections, the tree shows the segments', async () => {
  const bytes = makeElf().fill(0, 40, 48).subarray(0, 520)
  expect(
    (await treeOf('elf', bytes)).filter(({ path }) => path.length === 1).map(({ name }) => name),
  ).toEqual(['Header', 'Segment table', 'LOAD'])
})
