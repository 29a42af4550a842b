import { printable } from './display'

/** A spreadsheet would run a cell that starts like a formula, so such text gets an apostrophe before it. */
export function csvCell(value: string | number | undefined): string {
  const text = printable(String(value ?? ''))
  const inert = /^\s*[=+@-]/.test(text) && !/^-[\d.]+(e[+-]?\d+)?$/.test(text) ? `'${text}` : text
  return /[",;]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert
}
