import { formatCount, formatSize, plural } from '@shared/display'
import { rangeEnd } from '@shared/range'
import type { Report } from '@shared/structure'
import type { Content } from '../../bytes/content'
import { SourceReader } from '../../bytes/source-reader'
import type { Control } from '../../jobs/job'
import { between } from '../../structure/fields'
import { checkLimit } from '../../bytes/inflate'
import { Findings, patchFix } from '../../structure/problems'
import { records } from '../../structure/record-list'
import { hex32 } from '../../structure/struct'
import { findDirectory, type Directory } from './directory'
import { headerAt, type Header } from './entry'
import { obstacle, quoted, readData } from './extract'
import { endRecord, flagBits } from './records'
import { firstEntryOffset, localEntryAt } from './salvage'

const leavesFolder = /^([/\\]|[a-z]:)|(^|[/\\])\.\.([/\\]|$)/i

class ZipCheck {
  readonly findings: Findings
  readonly totals = { entries: 0, size: 0, compressedSize: 0, encrypted: 0, zip64: false }
  private readonly reader: SourceReader
  /** How much more may be read or inflated. It also bounds the work on entries that share their data. */
  private budget = checkLimit
  private readonly unchecked = new Set<string>()

  constructor(
    private readonly source: Content,
    private readonly control: Control,
  ) {
    this.reader = new SourceReader(source, 16 * 1024)
    this.findings = new Findings(source.size)
  }

  async checkDirectory(directory: Directory): Promise<void> {
    const { findings, totals, source } = this
    const { end, shift, entries } = directory
    const directoryReader = new SourceReader(source)
    let at = directory.offset
    let previous = between(0, 0)
    totals.zip64 = directory.end64 !== null
    if (directory.isSpanned)
      findings.warning(end, 'This is the last part of a split archive, so its entries were not checked.')
    // Progress comes from the entries' data, not from their headers at the far end.
    for (const central of records(directory, (offset) => headerAt(directoryReader, offset, 'central'))) {
      at = rangeEnd(central)
      this.control.checkCancelled()
      this.count(central)
      if (directory.isSpanned) continue
      const local = headerAt(this.reader, central.localOffset + shift, 'local')
      if (!local) {
        findings.error(central, `${quoted(central)} has no local header where the directory says.`)
        continue
      }
      const whole = between(local.offset, rangeEnd(local) + central.compressedSize)
      this.compareHeaders(local, central)
      if (rangeEnd(whole) > directory.offset)
        findings.error(local, `The data of ${quoted(central)} runs into the central directory.`)
      else if (whole.offset >= previous.offset && whole.offset < rangeEnd(previous))
        findings.error(central, `${quoted(central)} shares its bytes with another entry, as in a ZIP bomb.`)
      else await this.checkData(central, rangeEnd(local))
      previous = whole
    }
    // Writers without ZIP64 let the 16-bit count wrap.
    const counted = totals.zip64 || totals.entries < 0xffff ? totals.entries : entries
    if (at !== rangeEnd(directory))
      findings.error(between(at, rangeEnd(directory)), 'The central directory cannot be read from here on.')
    else if (counted !== entries)
      findings.error(
        end,
        `The end record counts ${plural(entries, 'entry', 'entries')}, but the directory holds ${formatCount(counted)}.`,
      )
    if (shift > 0)
      findings.info(between(0, shift), `The archive starts ${plural(shift, 'byte')} into the file.`)
    if (shift < 0)
      findings.warning(
        end,
        `The stored offsets are too large by ${formatCount(-shift)}, so bytes were lost before the directory.`,
      )
    if (rangeEnd(end) > source.size) {
      const patch = endRecord.patch('commentLength', end.offset, source.size - end.offset - endRecord.size)
      findings.warning(patch, 'The archive comment is cut short.', patchFix('Correct its length', [patch]))
    }
    findings.trailing(rangeEnd(end), 'the end of the archive')
  }

  async checkWithoutDirectory(): Promise<void> {
    const { reader, findings, control } = this
    const range = between(firstEntryOffset(reader), reader.size)
    let whole = 0
    for (const entry of records(range, (offset) => localEntryAt(reader, offset, control), control)) {
      this.count(entry.header)
      if (entry.truncated) {
        findings.error(entry, `The file is truncated within ${quoted(entry.header)}.`)
        break
      }
      await this.checkData(entry.header, rangeEnd(entry.header))
      whole++
    }
    const canRebuild =
      whole > 0 && whole < 0xffff && reader.size < 2 ** 32 - 1 && this.totals.size < 2 ** 32 - 1
    const fix = { label: 'Rebuild the directory', change: { owner: 'zip', name: 'rebuild' } }
    findings.error(
      { offset: reader.size, length: 0 },
      `The central directory is missing or damaged, so most tools will not open this archive. ${plural(whole, 'whole entry', 'whole entries')} can be read without it.`,
      canRebuild ? fix : undefined,
    )
  }

  private count(header: Header): void {
    const { totals } = this
    totals.entries++
    totals.size += header.size
    totals.compressedSize += header.compressedSize
    totals.encrypted += header.flags & flagBits.encrypted
    totals.zip64 ||= header.zip64
    if (leavesFolder.test(header.name))
      this.findings.warning(
        header.nameRange,
        `${quoted(header)} would be extracted outside the chosen folder.`,
      )
  }

  private compareHeaders(local: Header, central: Header): void {
    const facts =
      local.flags & flagBits.descriptor
        ? (['name', 'method'] as const)
        : (['name', 'method', 'crc', 'compressedSize', 'size'] as const)
    const differing = facts.filter((fact) => local[fact] !== central[fact])
    if (differing.length > 0)
      this.findings.warning(
        local,
        `The local header of ${quoted(central)} disagrees with the directory on: ${differing.join(', ')}.`,
      )
  }

  private skip(header: Header, reason: string): void {
    if (!this.unchecked.has(reason))
      this.findings.info(
        header,
        `${quoted(header)} ${reason}, so its data was not checked, nor that of others like it.`,
      )
    this.unchecked.add(reason)
  }

  private async checkData(header: Header, offset: number): Promise<void> {
    const { reader, findings, control } = this
    const range = { offset, length: header.compressedSize }
    const overBudget = Math.max(header.size, range.length) > this.budget
    const reason =
      obstacle(header) ?? (overBudget ? `lies past the first ${formatSize(checkLimit)} of contents` : null)
    if (reason) return this.skip(header, reason)
    if (range.length === 0 && header.size === 0) return
    const result = readData(reader, header.method, range, { limit: header.size, control })
    this.budget -= Math.max(result.size, range.length)
    const name = quoted(header)
    if (result.outcome === 'capped' || (result.outcome === 'complete' && result.size !== header.size))
      findings.error(range, `The data of ${name} does not come to its stated ${plural(header.size, 'byte')}.`)
    else if (result.outcome !== 'complete')
      findings.error(
        { offset: result.end, length: result.outcome === 'corrupt' ? 1 : 0 },
        `The data of ${name} is damaged (${result.reason}).`,
      )
    else if (result.crc !== header.crc)
      findings.error(
        range,
        `The data of ${name} is damaged: its CRC is ${hex32(result.crc)}, and should be ${hex32(header.crc)}.`,
      )
  }
}

export async function checkZip(source: Content, control: Control): Promise<Report> {
  const check = new ZipCheck(source, control)
  const directory = findDirectory(new SourceReader(source))
  await (directory ? check.checkDirectory(directory) : check.checkWithoutDirectory())
  const { totals } = check
  return {
    headline: `${plural(totals.entries, 'entry', 'entries')}, ${formatSize(totals.size)}`,
    summary: totals,
    problems: check.findings.toArray(),
  }
}
