import type { ByteRange } from '@shared/range'
import type { Fix, Severity } from '@shared/structure'
import { ProblemList } from '../../../structure/problem-list'

type Report = (kind: string, where: ByteRange, message: string, fix?: Fix) => void

/** A problem list with one call for each severity. */
export class Findings extends ProblemList {
  readonly error = this.reporter('error')
  readonly warning = this.reporter('warning')
  readonly info = this.reporter('info')

  private reporter(severity: Severity): Report {
    return (kind, { offset, length }, message, fix) =>
      this.add(kind, { severity, message, offset, length, ...(fix && { fix }) })
  }
}
