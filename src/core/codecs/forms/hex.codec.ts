import type { Codec } from '../codec'
import { byteaReader } from '../readers/bytea'
import { hexReader } from '../readers/hex'
import { cellForm, hexPair } from '../streams/cells'

const hex: Codec = {
  id: 'hex',
  label: 'Hex',
  group: 'Bytes',
  order: 110,
  extension: 'txt',
  options: { columns: 0, separator: '', uppercase: false },
  reader: hexReader,
  ...cellForm(({ columns, separator, uppercase }, count) => ({
    cell: (byte) => hexPair(byte, uppercase),
    open: '',
    between: separator,
    lineBreak: '\n',
    close: columns > 0 && count > 0 ? '\n' : '',
    columns,
  })),
}

const bytea: Codec = {
  id: 'bytea',
  label: 'Postgres bytea',
  group: 'Bytes',
  order: 160,
  extension: 'txt',
  reader: byteaReader,
  ...cellForm(() => ({ cell: hexPair, open: '\\x', between: '', lineBreak: '', close: '', columns: 0 })),
}

export default [hex, bytea]
