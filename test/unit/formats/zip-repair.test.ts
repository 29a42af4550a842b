import { closeSync, openSync, writeSync } from 'node:fs'
import { constants, crc32, deflateRawSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { readBytesSync } from '@core/bytes/byte-source'
import { Content } from '@core/bytes/content'
import zip from '@core/formats/zip/format'
import { inspect } from '@core/inspection/inspect'
import { repair } from '@core/inspection/repair'
import { unsupervised } from '@core/jobs/job'
import { openStream } from '@core/structure/changes/changes'
import { walk } from '@core/structure/tree/tree-queries'
import { join, le16, le32, le64, makeZip } from '../../support/formats'
import { changed, inspected, mended, problemsOf, repaired, runTool } from '../../support/inspecting'
import { seededRandom } from '../../support/random'
import { bytesOf, hasTool, scratch } from '../../support/unit'

const files = {
  'a.txt': 'words '.repeat(40),
  'b.bin': seededRandom(1).bytes(300),
  'c.txt': 'more words '.repeat(40),
}
const archive = makeZip(files)
const offsetOf = (signature: string, from = 0) => archive.indexOf(signature, from, 'latin1')
const [second, central, end] = [offsetOf('PK\x03\x04', 4), offsetOf('PK\x01\x02'), offsetOf('PK\x05\x06')]

describe('the two headers and the data vote', () => {
  test.each([
    ['local encryption flag', 6, 1],
    ['local descriptor flag', 6, 8],
    ['local version', 4, 0x80],
    ['local method', 8, 8],
    ['local CRC', 15, 1],
    ['local compressed size', 18, 1],
    ['local size', 24, 1],
    ['central encryption flag', central + 8, 1],
    ['central method', central + 11, 0x10],
    ['central CRC', central + 16, 1],
    ['central compressed size', central + 22, 1],
    ['central size', central + 24, 1],
    ['stored data', second + 100, 0x55],
    ['end signature', end + 2, 1],
    ['disk number', end + 4, 1],
    ['entry count', end + 10, 4],
    ['directory size', end + 13, 1],
    ['directory offset', end + 16, 0x20],
  ])('a changed %s is an error, with a proved fix', async (_, offset, mask) => {
    const damaged = changed(archive, offset, mask)
    expect(await problemsOf(damaged)).toContainEqual(expect.stringMatching(/^error/))
    expect(await mended(damaged)).toMatchObject({ bytes: archive, kinds: ['proved'], remaining: [] })
  })

  test('a method that both headers name, and the data does not use, is corrected', async () => {
    expect(await repaired(changed(changed(archive, 8, 4), central + 10, 4))).toEqual(archive)
  })

  test.each([
    ['two names differ', changed(archive, 30, 1), /disagrees .* name/],
    ['both CRCs are wrong', changed(changed(archive, 14, 1), central + 16, 2), /disagrees .* crc/],
    [
      'a byte is lost',
      join(archive.subarray(0, second + 99), archive.subarray(second + 100)),
      /lost before "c.txt"/,
    ],
    [
      'a byte is added',
      join(archive.subarray(0, central), 'x', archive.subarray(central)),
      /1 byte was added/,
    ],
    [
      'a byte precedes the end record',
      join(archive.subarray(0, end), 'x', archive.subarray(end)),
      /before the end/,
    ],
  ])('nothing is changed when %s', async (_, bytes, message) => {
    expect((await problemsOf(bytes)).filter((problem) => problem.startsWith('error')).join()).toMatch(message)
    expect(await repaired(bytes)).toEqual(bytes)
  })

  test('in long data, the byte that a CRC points to is only a guess', async () => {
    const bytes = changed(makeZip({ long: seededRandom(2).bytes(50_000) }, { method: 0 }), 999, 1)
    expect((await inspected(bytes)).problems).toMatchObject([{ fix: { kind: 'guess' } }])
  })
})

describe.skipIf(!hasTool('unzip'))('salvage names what is lost, and opens in unzip', () => {
  test.each([
    ['cut in an entry', archive.subarray(0, second + 99), /"b.bin" is cut short/, 'a.txt'],
    ['cut in a header', archive.subarray(0, second + 9), /last 9 bytes/, 'a.txt'],
    ['cut in the directory', archive.subarray(0, central + 70), /No entry lies past/, 'a.txt b.bin c.txt'],
    ['cut in the end record', archive.subarray(0, -5), /comment is lost/, 'a.txt b.bin c.txt'],
  ])('%s', async (_, damaged, note, names) => {
    const { bytes, kinds, notes, remaining } = await mended(damaged)
    expect([kinds, notes, remaining]).toEqual([['salvage'], [expect.stringMatching(note)], []])
    const path = scratch().file('mended.zip', bytes)
    runTool('unzip', ['-tq', path])
    expect(
      String(runTool('unzip', ['-Z1', path]))
        .trim()
        .split('\n')
        .join(' '),
    ).toBe(names)
  })

  test('zeroed from an entry on, it is only offered singly', async () => {
    const damaged = Buffer.from(archive).fill(0, second + 99)
    expect((await inspected(damaged)).problems.map(({ fix }) => fix)).toContainEqual(
      expect.objectContaining({ kind: 'salvage', note: expect.stringMatching(/damage: "b.bin"/) }),
    )
    expect(await repaired(damaged)).toEqual(damaged)
  })
})

describe('real writers', () => {
  test("OneDrive's count of 0 disks is corrected", async () => {
    const withDisks = (disks: number) =>
      join(
        archive.subarray(0, end),
        join('PK\x06\x06', le64(44), le16(45, 45), le32(0, 0), le64(3, 3, end - central, central)),
        join('PK\x06\x07', le32(0), le64(end), le32(disks)),
        join('PK\x05\x06', le16(0, 0), Buffer.alloc(12, 0xff), le16(0)),
      )
    expect(await problemsOf(withDisks(0))).toEqual([expect.stringMatching(/^warning: .*OneDrive/)])
    expect(await mended(withDisks(0))).toMatchObject({ bytes: withDisks(1), remaining: [] })
  })

  test('zeros after an archive are named, and removed only if they hide its directory', async () => {
    const padded = (zeros: number) => join(archive, Buffer.alloc(zeros))
    expect(await problemsOf(padded(500))).toEqual(['warning: The archive is padded with 500 zero bytes.'])
    expect(await repaired(padded(500))).toEqual(padded(500))
    expect(await problemsOf(padded(100_000))).toEqual([expect.stringMatching(/^error: .*100,000 zero bytes/)])
    expect(await repaired(padded(100_000))).toEqual(archive)
  })

  /** As macOS writes it: descriptors, no ZIP64, and every number cut to 32 bits. An entry without `data` is zeros. */
  function macArchive(
    entries: { name: string; size: number; data?: Buffer; method?: number; crc?: number }[],
  ) {
    const parts: { offset: number; bytes: Buffer }[] = []
    const low = (...values: number[]) => le32(...values.map((value) => value % 2 ** 32))
    let offset = 0
    const centrals = entries.map(({ name, size, data, method = 0, crc = data ? crc32(data) : 0 }) => {
      const [start, length] = [offset, data?.length ?? size]
      const [head, sums] = [le16(20, 8, method, 0, 0x21), low(crc, length, size)]
      parts.push({
        offset,
        bytes: join('PK\x03\x04', head, le32(0, 0, 0), le16(name.length, 0), name, data ?? ''),
      })
      offset += 30 + name.length + length + 16
      parts.push({ offset: offset - 16, bytes: join('PK\x07\x08', sums) })
      return join('PK\x01\x02', le16(0x315), head, sums, le16(name.length, 0, 0, 0, 0), low(0, start), name)
    })
    const directory = join(...centrals)
    const counts = le16(0, 0, entries.length, entries.length)
    parts.push({
      offset,
      bytes: join(directory, 'PK\x05\x06', counts, low(directory.length, offset), le16(0)),
    })
    const zeros = Content.repeat(Buffer.of(0), offset + directory.length + 22)
    const splices = parts.map(({ offset, bytes }) => ({
      offset,
      length: bytes.length,
      content: Content.fromBytes(bytes),
    }))
    return { source: zeros.splice(splices), parts }
  }

  const small = (name: string) => ({ name, size: name.length, data: Buffer.from(name) })
  const huge = 9 * 2 ** 30 + 5
  const wrapped = macArchive([small('first'), { name: 'huge', size: huge }, small('last')])

  test('offsets and sizes that wrap at 4 GiB are followed', async () => {
    const { source, parts } = wrapped
    const { summary, problems } = await inspect({ source })
    expect(summary).toMatchObject({ entries: 3, size: huge + 9 })
    expect(problems).toMatchObject([
      { severity: 'info' },
      { message: expect.stringContaining('wrap at 4 GiB') },
    ])
    const last = [...walk(await zip.fields(source, unsupervised))].find(({ name }) => name === 'last')!
    expect(last.offset).toBe(parts[4].offset)
    const [action] = last.actions!
    expect(action.kind === 'open' && String(bytesOf(await openStream(source, action.stream)))).toBe('last')
  })

  test.skipIf(!hasTool('unzip'))('and their directory is rewritten so that unzip reads it', async () => {
    const { content, remaining } = await repair({ source: wrapped.source })
    expect(remaining).toMatchObject([{ severity: 'info' }])
    const path = scratch().path('sparse.zip')
    const fd = openSync(path, 'w')
    for (const offset of [0, content.size - 2000])
      writeSync(fd, readBytesSync(content, offset, 2000), 0, 2000, offset)
    closeSync(fd)
    expect(String(runTool('unzip', ['-p', path, 'first', 'last']))).toBe('firstlast')
    expect(String(runTool('unzip', ['-l', path]))).toContain(String(huge))
  })

  test('a descriptor has a vote too', async () => {
    const bytes = bytesOf(macArchive([small('first'), small('last')]).source)
    const descriptor = bytes.indexOf('PK\x07\x08')
    for (const offset of [descriptor + 1, descriptor + 5, descriptor + 12, bytes.indexOf('PK\x01\x02') + 20])
      expect(await mended(changed(bytes, offset, 1))).toMatchObject({
        bytes,
        kinds: ['proved'],
        remaining: [],
      })
    const longer = join(bytes.subarray(0, descriptor + 12), 'x', bytes.subarray(descriptor + 12))
    expect(await repaired(longer)).toEqual(longer)
  })

  test('a size that may have wrapped is not called wrong', async () => {
    const piece = deflateRawSync(Buffer.alloc(2 ** 24), { finishFlush: constants.Z_FULL_FLUSH })
    const data = join(...Array<Buffer>(256).fill(piece), deflateRawSync(Buffer.alloc(10)))
    const { source } = macArchive([{ name: 'zeros', size: 2 ** 32 + 10, data, method: 8, crc: 0 }])
    expect((await zip.check(source, unsupervised)).problems).toMatchObject([{ severity: 'info' }])
  })
})
