import { shallowReactive } from 'vue'
import type { Arrangement, NamedTable } from '@shared/table'
import { perDocument } from '../../app/document'

/** What the table panel shows of one document. It outlives the panel. */
export interface TableState extends Arrangement {
  /** The panel is to open the records that the user points at. */
  seeks: boolean
  /** Whose paths `table` is one of. */
  parser: string | null
  table: NamedTable | null
  /** As typed. `filter` is what was last applied. */
  filterText: string
  plotted: string | null
}

export const unarranged = { sort: null, filter: [], filterText: '', plotted: null }

export const tableStateOf = perDocument(() =>
  shallowReactive<TableState>({ seeks: false, parser: null, table: null, ...unarranged }),
)
