import { formatSize, plural } from '@shared/display'
import { between } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { Check } from './check'
import { Database, type Geometry } from './database'
import { pageReader } from './pages'

const journals = { 1: 'Rollback journal', 2: 'Write-ahead log' }
const encodings: Record<number, string> = { 0: 'Not set', 1: 'UTF-8', 2: 'UTF-16le', 3: 'UTF-16be' }
const releaseOf = (version: number): string =>
  `${Math.floor(version / 1e6)}.${Math.floor(version / 1000) % 1000}.${version % 1000}`

function header(d: Decoder): Geometry & { isCounted: boolean; usesLog: boolean } {
  d.called = 'its header'
  d.magic('signature', 'SQLite format 3\0')
  const stored = d.u16('pageSize', { names: { 1: '65,536' } })
  d.u8('writeVersion', { names: journals })
  const usesLog = d.u8('readVersion', { names: journals, max: 2 }) === 2
  const pageSize = stored === 1 ? 65_536 : stored
  const usable = pageSize - d.u8('reservedBytes')
  for (const [name, only] of [
    ['maximumFraction', 64],
    ['minimumFraction', 32],
    ['leafFraction', 32],
  ] as const)
    d.u8(name, { min: only, max: only })
  const changes = d.u32('changeCounter')
  const counted = d.u32('pageCount')
  const [firstTrunk, freePages] = [d.u32('firstFreeTrunk', { names: { 0: 'None' } }), d.u32('freePageCount')]
  d.u32('schemaCookie')
  d.u32('schemaFormat', { max: 4 })
  d.int('cacheSize', 4)
  const hasPointerMap = d.u32('largestRootPage', { names: { 0: 'No auto-vacuum' } }) > 0
  const encoding = d.u32('textEncoding', { names: encodings, onlyNamed: true })
  d.int('userVersion', 4)
  d.u32('incrementalVacuum')
  d.u32('applicationId', { hex: true })
  d.bytes('reserved', 20)
  // Versions before 3.7 change the file without keeping the page count.
  const isCounted = d.u32('validFor') === changes && counted > 0
  d.u32('libraryVersion', { meaning: releaseOf })
  if (!Number.isInteger(Math.log2(pageSize)) || usable < 480)
    d.stop(
      'page size',
      d.placeOf('pageSize'),
      'The page size should be a power of two from 512 to 65,536, with 480 bytes or more not reserved.',
    )
  const pages = isCounted ? counted : Math.ceil(d.limit / pageSize)
  return { pageSize, usable, pages, hasPointerMap, encoding, firstTrunk, freePages, isCounted, usesLog }
}

export function decodeSqlite(d: Decoder): void {
  const geometry = d.group('Header', header)
  const { pageSize, pages, freePages, encoding } = geometry
  const db = new Database(d.reader, geometry)
  const end = pages * pageSize
  if (d.showing) {
    const page = pageReader(db, d.control)
    page(d, 1)
    d.array(Math.max(0, db.present - 1), pageSize, (d, index) => page(d, index + 2))
    if (d.left > 0 && d.offset < end) page(d, db.present + 1)
    return d.bytes('Trailing data')
  }
  if (end > d.limit)
    d.error(
      'cut',
      between(db.offsetOf(db.present + 1), d.limit),
      `The file is truncated: it has ${db.present} of its ${plural(pages, 'page')} whole.`,
    )
  if (d.measuring) return geometry.isCounted && db.treePage(1) ? d.markEnd(end) : undefined
  const check = new Check(d, db)
  check.run()
  const count = (type: string): number =>
    check.objects.slice(1).filter((object) => object.type === type).length
  d.report.headline = `${plural(count('table'), 'table')}, ${plural(pages, 'page')}`
  d.report.summary = {
    pageSize,
    pages,
    freePages,
    tables: count('table'),
    indexes: count('index'),
    encoding: encodings[encoding] ?? null,
  }
  if (geometry.usesLog && d.hasError)
    d.info(
      'log',
      between(18, 20),
      'This database uses a write-ahead log. If a "-wal" file lies beside it, the two together may be sound.',
    )
  // SQLite can be told to grow its file in large steps.
  if (end < d.limit)
    d.problem(
      d.limit % pageSize ? 'warning' : 'info',
      'trailing',
      between(end, d.limit),
      `The file goes on for ${formatSize(d.limit - end)} after its last page.`,
    )
}
