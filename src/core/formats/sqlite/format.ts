import { described, type Format } from '../../structure/format'
import { hasSignature } from '../../structure/probe'

const sqlite: Format = {
  id: 'sqlite',
  label: 'SQLite database',
  unverified: 'the values in its rows, and its indexes',
  detect({ head }) {
    if (!hasSignature(head, 'SQLite format 3\0')) return null
    return {
      name: 'SQLite database',
      mime: 'application/vnd.sqlite3',
      extension: 'sqlite',
      evidence: 'Starts with "SQLite format 3"',
      confidence: 'certain',
    }
  },
  ...described(async () => (await import('./sqlite')).decodeSqlite, { holdsFiles: true }),
}

export default sqlite
