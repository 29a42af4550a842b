import { plural } from '@shared/display'
import { between, rangeEnd } from '@shared/range'
import type { Patch } from '../../bytes/patches'
import type { Decoder } from '../../structure/decoder'
import { patchFix } from '../../structure/findings'
import * as accounts from './accounts'
import type { Facts, Statement } from './accounts'
import { DataCheck } from './data-check'
import { centralHeaders, localOffsetOf, type Directory } from './directory'
import { checkEndRecords } from './end-records'
import { quoted } from './extract'
import { flagBits, headerAt, signatures, type Header } from './records'
import { readToDescriptor } from './salvage'

const leavesFolder = /^([/\\]|[a-z]:)|(^|[/\\])\.\.([/\\]|$)/i
/** Stored and deflated entries need no later version, and unzip skips those that ask for one. */
const plainVersion = 46
const deflate64 = 9

/** Writers differ between the two headers in their slashes and their code page. */
const outline = (name: string): string => name.replaceAll('\\', '/').replace(/[^\0-~]+/g, '?')

const disagreement = (central: Header, facts: string): string =>
  `The local header of ${quoted(central)} disagrees with the directory on: ${facts}.`

/** Holds each entry against its other header, its neighbour and its data. */
export class EntryCheck {
  readonly totals = { entries: 0, size: 0, compressedSize: 0, encrypted: 0, zip64: false }
  readonly data: DataCheck
  private previous = between(0, 0)

  constructor(private readonly d: Decoder) {
    this.data = new DataCheck(d)
  }

  directory(directory: Directory): void {
    const { d, totals } = this
    const { end, isSpanned } = directory
    let at = directory.offset
    let shift: number | undefined
    totals.zip64 = directory.end64 !== null
    if (isSpanned)
      d.warning('split', end, 'This is the last part of a split archive, so its entries were not checked.')
    for (const central of centralHeaders(d, directory)) {
      at = rangeEnd(central)
      this.count(central)
      if (isSpanned) continue
      const local = headerAt(d, localOffsetOf(d, directory, central), 'local')
      if (!local) {
        d.error('local', central, `${quoted(central)} has no local header where the directory says.`)
        continue
      }
      const ownShift = local.offset - central.localOffset
      if (shift !== undefined && ownShift !== shift)
        this.reportSlip(ownShift - shift, local.offset, quoted(central))
      shift = ownShift
      this.entry(local, central, directory)
    }
    const isRead = at === rangeEnd(directory)
    if (!isRead)
      d.error(
        'directory',
        between(at, rangeEnd(directory)),
        'The central directory cannot be read from here on.',
      )
    // If the entries are where they should be and the directory follows them, only its stated offset is wrong.
    shift ??= directory.shift
    if (shift !== directory.shift && (d.hasError || rangeEnd(this.previous) !== directory.offset)) {
      this.reportSlip(directory.shift - shift, directory.offset, 'the central directory')
      shift = directory.shift
    }
    if (isRead)
      checkEndRecords(d, directory, { entries: totals.entries, shift, canWiden: !this.data.hasObstacle })
  }

  count(header: Header): void {
    const { d, totals } = this
    totals.entries++
    totals.size += header.size
    totals.compressedSize += header.compressedSize
    totals.encrypted += header.flags & flagBits.encrypted
    totals.zip64 ||= header.zip64
    if (leavesFolder.test(header.name))
      d.warning('path', header.nameRange, `${quoted(header)} would be extracted outside the chosen folder.`)
  }

  private reportSlip(slip: number, offset: number, what: string): void {
    const bytes = `${plural(Math.abs(slip), 'byte')} ${Math.abs(slip) === 1 ? 'was' : 'were'}`
    const message = `${bytes} ${slip < 0 ? 'lost' : 'added'} before ${what}, which is not where its offset says.`
    this.d.error('slip', between(offset, offset), message)
    this.previous = between(0, 0)
  }

  private entry(local: Header, central: Header, directory: Directory): void {
    const { d, previous } = this
    const start = rangeEnd(local)
    const end = accounts.agreedEnd(d, local, central)
    this.previous = between(local.offset, end ?? start + central.compressedSize)
    this.compareLabels(local, central)
    const agreement = end === undefined ? this.vote(local, central) : 'agreed'
    if (agreement === 'settled') return
    if (start + central.compressedSize > directory.offset)
      d.error('overrun', local, `The data of ${quoted(central)} runs into the central directory.`)
    else if (local.offset >= previous.offset && local.offset < rangeEnd(previous))
      d.error('shared', central, `${quoted(central)} shares its bytes with another entry, as in a ZIP bomb.`)
    else this.data.check(central, start, agreement === 'agreed', () => this.hasOtherMethod(local, central))
  }

  /** What no CRC covers, so that nothing decides between the two headers. */
  private compareLabels(local: Header, central: Header): void {
    const { d } = this
    if (local.name !== central.name) {
      const severity = outline(local.name) === outline(central.name) ? 'warning' : 'error'
      d.problem(severity, `local name ${severity}`, local, disagreement(central, 'name'))
    }
    if (local.modified !== central.modified) d.warning('local time', local, disagreement(central, 'time'))
    const badExtra = central.hasBadExtra ? central : local.hasBadExtra && local
    if (badExtra) d.error('extra', badExtra, `An extra field of ${quoted(central)} overruns its header.`)
    if (local.version === central.version || (central.method !== 0 && central.method !== 8)) return
    const kind = local.version > central.version ? 'local' : 'central'
    const [wrong, right] = kind === 'local' ? [local, central] : [central, local]
    if (wrong.version <= plainVersion || right.version > plainVersion || wrong.flags & flagBits.encrypted)
      return
    const patch = accounts.patchAt({ ...accounts.placeIn(wrong, kind, 'version'), length: 1 }, right.version)
    const note = 'The other header gives it, and the method needs no later one.'
    const fix = patchFix('Correct the version', [patch], { kind: 'proved', note })
    d.error('version', patch, disagreement(central, 'the version needed to read it'), fix)
  }

  /** Lets the data decide between the two accounts of an entry. */
  private vote(local: Header, central: Header): 'agreed' | 'settled' | 'open' {
    const { d, data } = this
    const start = rangeEnd(local)
    const { statements, descriptorEnd, badSignature, isSilent } = accounts.localAccount(
      d,
      local,
      central,
      () => {
        const found = readToDescriptor(d, local, start + data.budget)
        data.budget -= found?.length ?? Math.min(data.budget, d.source.size - start)
        return found?.header.compressedSize ?? central.compressedSize
      },
    )
    if (descriptorEnd) this.previous = between(local.offset, descriptorEnd)
    const differing = statements.filter((statement) => !accounts.holds(statement, central))
    if (isSilent)
      d.warning('silent', local, `Only the directory gives the CRC and sizes of ${quoted(central)}.`)
    else if (local.flags !== central.flags && differing.length === 0)
      this.compareFlags(local, central, descriptorEnd)
    // A descriptor that no record follows has lost or gained bytes, and new values would not mend that.
    const isInPlace =
      descriptorEnd === undefined || d.reader.bytes(descriptorEnd, 2).toString('latin1') === 'PK'
    if (badSignature && differing.length === 0) {
      const patch = { ...badSignature, bytes: Buffer.from(signatures.descriptor, 'latin1') }
      const note = 'The rest of the descriptor agrees with the directory.'
      const fix = isInPlace ? patchFix('Correct the signature', [patch], { kind: 'proved', note }) : undefined
      d.error('descriptor', patch, `The descriptor of ${quoted(central)} has a damaged signature.`, fix)
    }
    if (differing.length === 0) return isSilent ? 'open' : 'agreed'

    const message = disagreement(central, differing.map(({ fact }) => fact).join(', '))
    const stated = [...statements, ...accounts.statementsOf(central, 'central')]
    const other = { ...central, ...accounts.factsOf(statements) }
    const truth = isInPlace && [central, other].find((facts) => data.confirms(facts, start))
    if (!truth) {
      d.error('local facts', local, message)
      return 'open'
    }
    this.previous = between(local.offset, descriptorEnd ?? start + truth.compressedSize)
    const verdict = `The data shows that the ${truth === central ? 'local header' : 'directory'} is wrong.`
    this.reportOutvoted(`${message} ${verdict}`, truth === central ? local : central, stated, truth)
    return 'settled'
  }

  private compareFlags(local: Header, central: Header, descriptorEnd?: number): void {
    const message = disagreement(central, 'flags')
    const difference = local.flags ^ central.flags
    const isUnannounced = descriptorEnd !== undefined && !(local.flags & flagBits.descriptor)
    const isFalse = descriptorEnd === undefined && local.flags & flagBits.descriptor
    // The other bits only tell how the data was packed, or how to read the name.
    if (!isUnannounced && !isFalse && !(difference & flagBits.unreadable))
      return this.d.warning('local flags', local, message)
    const kind =
      isUnannounced || isFalse || local.flags & difference & flagBits.unreadable ? 'local' : 'central'
    const [wrong, right] = kind === 'local' ? [local, central] : [central, local]
    const patch = accounts.patchAt(accounts.placeIn(wrong, kind, 'flags'), right.flags)
    const note = "The other header's flags fit the entry as it is."
    const isProved = this.data.confirms(central, rangeEnd(local))
    const fix = isProved ? patchFix('Correct the flags', [patch], { kind: 'proved', note }) : undefined
    this.d.error('flags', patch, message, fix)
  }

  /** Both headers may name a method that the data was not packed with. Deflate64 can be plain deflate too. */
  private hasOtherMethod(local: Header, central: Header): boolean {
    if (central.method === deflate64 || local.method !== central.method) return false
    const method = central.compressedSize === central.size && central.method !== 0 ? 0 : 8
    const truth = { ...central, method }
    if (method === central.method || !this.data.confirms(truth, rangeEnd(local))) return false
    const stated = [...accounts.statementsOf(local, 'local'), ...accounts.statementsOf(central, 'central')]
    const message = `The headers of ${quoted(central)} name method ${central.method}, but its data is ${method ? 'deflated' : 'stored'}.`
    this.reportOutvoted(
      message,
      central,
      stated.filter(({ fact }) => fact === 'method'),
      truth,
    )
    return true
  }

  private reportOutvoted(message: string, header: Header, stated: Statement[], truth: Facts): void {
    const patches = stated
      .filter((statement) => !accounts.holds(statement, truth))
      .map((statement) => accounts.correction(statement, truth))
    const note = 'Read that way, the data has the CRC and the sizes that are stated.'
    const fix = patches.every((patch): patch is Patch => patch !== undefined)
      ? patchFix(
          'Correct the header',
          patches.sort((a, b) => a.offset - b.offset),
          { kind: 'proved', note },
        )
      : undefined
    this.d.error('outvoted', header, message, fix)
  }
}
