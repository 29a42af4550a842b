import * as v from 'valibot'
import { defineCall, defineEvent, textSchema } from './contract'

export const menuNames = ['File', 'Edit', 'Selection', 'View', 'Go', 'Tools', 'Window', 'Help'] as const
export type MenuName = (typeof menuNames)[number]

const menuEntrySchema = v.object({
  id: textSchema(64),
  label: textSchema(),
  menu: v.picklist(menuNames),
  /** Entries sort by this, with a separator between each hundred and the next. */
  order: v.number(),
  submenu: v.optional(textSchema()),
  /** In Electron's accelerator spelling. */
  shortcut: v.optional(textSchema(64)),
  enabled: v.boolean(),
  checked: v.optional(v.boolean()),
})

export type MenuEntry = v.InferOutput<typeof menuEntrySchema>

/** The window's command table, from which the native menus are built. */
export const publishMenu = defineCall()('commands.publish', {
  entries: v.pipe(v.array(menuEntrySchema), v.maxLength(500)),
  /** A text field has the keyboard, or text of the page is selected. */
  editingText: v.optional(v.boolean()),
})
export const menuChosen = defineEvent<{ id: string }>('commands.chosen')
