import type { Query } from '@shared/analysis/queries'
import type { ByteSource } from '../../bytes/byte-source'
import type { Control } from '../../jobs/job'
import { searchPattern } from '../search/pattern'
import { PatternScanner } from '../search/pattern-scanner'
import { RegexScanner } from '../search/regex-scanner'
import { StringScanner } from '../strings/string-scanner'
import type { Scanner } from './scanner'

export async function makeScanner(source: ByteSource, query: Query, control: Control): Promise<Scanner> {
  if (query.kind === 'strings') return new StringScanner(source, query, control)
  if (query.kind === 'regex') return new RegexScanner(source, query)
  return new PatternScanner(source, await searchPattern(query))
}
