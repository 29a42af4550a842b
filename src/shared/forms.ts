/** What the user may set about an export. Each form reads only the options it lists. */
export interface ExportOptions {
  /** Characters on a line, or 0 for one line. */
  wrap?: number
}

export type OptionName = keyof ExportOptions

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
  options?: OptionName[]
}
