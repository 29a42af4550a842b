import * as v from 'valibot'
import { errorMessage, UserError } from '@shared/errors'
import { evaluateNumber } from '@shared/expression'
import { exportOptionsSchema, type ExportOptions } from '@shared/forms'
import { numberTypeIds } from '@shared/values/numbers'

export type OptionName = keyof ExportOptions
/** Options as they stand in the dialog's controls, where a number is the text that was typed. */
export type OptionEntries = Partial<Record<OptionName, string | boolean>>

interface OptionField {
  label: string
  /** It marks a number, and says what an empty field, or 0, means. */
  whenZero?: string
  choices?: [value: string, label: string][]
}

export const optionFields: Record<OptionName, OptionField> = {
  wrap: { label: 'Line length', whenZero: 'One line' },
  columns: { label: 'Bytes per line', whenZero: 'All' },
  address: { label: 'Base address', whenZero: '0x0' },
  stride: { label: 'Stride', whenZero: 'Packed' },
  uppercase: { label: 'Upper case' },
  name: { label: 'Name' },
  encoding: { label: 'Encoding' },
  separator: {
    label: 'Separator',
    choices: [
      ['', 'None'],
      [' ', 'Space'],
      [':', 'Colon'],
      [',', 'Comma'],
      ['-', 'Dash'],
    ],
  },
  type: { label: 'Type', choices: numberTypeIds.map((id) => [id, id]) },
  byteOrder: {
    label: 'Byte order',
    choices: [
      ['little', 'Little-endian'],
      ['big', 'Big-endian'],
    ],
  },
}

export const entriesOf = (options: ExportOptions = {}): OptionEntries =>
  Object.fromEntries(
    Object.entries(options).map(([name, value]) => [
      name,
      typeof value !== 'number' ? value : value === 0 ? '' : String(value),
    ]),
  )

export function optionsOf(entries: OptionEntries): ExportOptions {
  const values = Object.entries(entries).map(([name, entry]) => {
    const { label, whenZero } = optionFields[name as OptionName]
    try {
      return [name, whenZero ? evaluateNumber(String(entry).trim() || '0') : entry]
    } catch (error) {
      throw new UserError(`${label}: ${errorMessage(error)}`)
    }
  })
  const checked = v.safeParse(exportOptionsSchema, Object.fromEntries(values))
  if (!checked.success) throw new UserError(checked.issues[0].message)
  return checked.output
}
