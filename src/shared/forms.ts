import * as v from 'valibot'
import { byteOrders, numberTypeIds } from './values/numbers'

const whole = (name: string, low: number, high: number): v.GenericSchema<number> =>
  v.custom<number>(
    (value) => typeof value === 'number' && Number.isInteger(value) && value >= low && value <= high,
    `${name} must be a whole number from ${low} to ${high}.`,
  )

/** What the user may set about an export. Each form reads only the options it lists. */
export const exportOptionsSchema = v.partial(
  v.object({
    /** Characters on a line, or 0 for one line. */
    wrap: whole('The line length', 0, 1_000_000),
    /** Bytes on a line, or 0 for one line where the form allows that. */
    columns: whole('Bytes per line', 0, 256),
    uppercase: v.boolean(),
    /** What stands between two bytes of hex. */
    separator: v.picklist(['', ' ', ':', ',', '-'], 'The separator must be a space, ":", "," or "-".'),
    /** The address of the first byte. */
    address: whole('The address', 0, Number.MAX_SAFE_INTEGER),
    /** The variable in source code. */
    name: v.pipe(v.string(), v.maxLength(255, 'The name can have at most 255 characters.')),
    /** The encoding that the bytes are in. Left out, it is detected. */
    encoding: v.pipe(v.string(), v.maxLength(64)),
    type: v.picklist(numberTypeIds, `The type must be one of: ${numberTypeIds.join(', ')}.`),
    byteOrder: v.picklist(byteOrders, 'The byte order must be little or big.'),
    /** From the start of one number to the start of the next, or 0 for the type's size. */
    stride: whole('The stride', 0, 2 ** 30),
  }),
)

export type ExportOptions = v.InferOutput<typeof exportOptionsSchema>

/** A form that bytes can be written in, as menus and dialogs know it. */
export interface FormInfo {
  /** The FORM of the command line. */
  id: string
  label: string
  /** The heading that it is listed under, such as "Mesh". */
  group: string
  /** Forms sort by this. The general ones lie between 100 and 899. */
  order: number
  /** Without the dot. */
  extension: string
  /** The output is not text, so it is previewed as hex and cannot go to the clipboard as text. */
  binary?: boolean
  /** The options that it reads, each with its default. */
  options?: ExportOptions
}

/** The start of some output, and how large all of it is. */
export interface Preview {
  head: Uint8Array
  size: number
  /** The size is an estimate from the first part. */
  estimated: boolean
  /** What the user should know, such as that gaps were filled. */
  notes: string[]
}

/** How a text was read. */
export interface Reading {
  /** The reader's id. */
  form: string
  /** In running text, such as "base64 in PEM armour". */
  label: string
  /** The labels of other forms that the text is valid in, and that give other bytes. */
  alsoPlausible: string[]
}

/** Lines and columns count from 1, and a column is a character. */
export interface TextPlace {
  line: number
  column: number
}

/** The `code` of the error for a dump whose words may be in either byte order. */
export const byteOrderNeeded = 'BYTE_ORDER_NEEDED'

/** The most text that goes to the system clipboard, in bytes of UTF-8. */
export const clipboardLimit = 16 * 2 ** 20

export const ambiguityNote = ({ label, alsoPlausible }: Reading): string[] =>
  alsoPlausible.length > 0 ? [`Read as ${label}, but it could also be ${alsoPlausible.join(' or ')}.`] : []

/** What an import would give: the bytes, or the first fault in the text. */
export interface ImportPreview {
  /** Every form that can be read, for the user to choose from. */
  forms: { id: string; label: string }[]
  /** Null if the text fits no form. */
  reading: Reading | null
  result: Preview | null
  fault: { message: string; place: TextPlace | null } | null
}
