import type { Component } from 'vue'
import type { MenuName } from '@shared/bridge/commands'
import type { ByteRange } from '@shared/range'
import type { Identity } from '@shared/structure'
import type { DocumentView } from './document'

/** One action. The menus, context menus, toolbar, shortcuts and command palette are all made from these. */
export interface Command {
  id: string
  /** In Title Case, ending in "…" if it asks for more. */
  label: string
  run(): unknown
  /** By default a command is enabled while a document is open. */
  enabled?(): boolean
  /** It changes bytes, and so runs only while the focused view is on screen and its document is not read-only. */
  edits?: true
  checked?(): boolean
  /** In Electron's spelling, such as "CmdOrCtrl+Shift+Z". The first one is shown. */
  shortcut?: string | string[]
  /** The shortcut leaves a focused text field alone, as Undo and Copy must. */
  yieldsToTextFields?: boolean
  /** Entries sort by `order`, with a separator between each hundred and the next. */
  menu?: { name: MenuName; order: number; submenu?: string }
  toolbar?: { icon: Component; order: number }
  /** Its place in the grid's and the tab's context menus. */
  gridMenuOrder?: number
  tabMenuOrder?: number
}

export interface Panel {
  id: string
  title: string
  order: number
  component: Component
}

/** Bytes for the grid to point out. Each kind also has a shape of its own, so colour is never the only signal. */
export interface Mark extends ByteRange {
  kind: 'error' | 'warning' | 'match' | 'bookmark'
  label: string
  /** A CSS colour, for bookmarks. */
  color?: string
}

export type SlotName =
  'banner' | 'leftPane' | 'aboveTree' | 'gridAside' | 'status' | 'welcome' | 'formatBadge'

/**
 * What `features/<name>/feature.ts`, or `features/<name>.ts`, adds to the window. Its default export is a function that
 * runs once, may use stores, and returns this. Give components through `defineAsyncComponent`, so that start-up stays
 * small. They find what to show with `useDocumentContext`, in all places but the welcome view.
 */
export interface Feature {
  commands?: Command[]
  /** Tabs of the pane below the grid, opened on demand. */
  bottomPanels?: Panel[]
  /** Sections of the right pane, below the preview. */
  sidePanels?: Panel[]
  /** The first one that accepts a document fills the top of the right pane. It is remade for each document. */
  previews?: { accepts(identity: Identity): boolean; component: Component }[]
  /** Components in fixed places: above, left and right of the grid, in the status bar, on the welcome view, in the toolbar. */
  slots?: Partial<Record<SlotName, Component>>
  /** While this gives a component, it stands in for the grid and both side panes. */
  takeover?(view: DocumentView): Component | null
  /** While this gives a component, it stands in for the right pane, and gets more room. */
  editor?(view: DocumentView): { label: string; component: Component } | null
  /** The marks of a view that touch a range. Read reactive state, and the grid follows it. */
  marks?(view: DocumentView, range: ByteRange): Mark[]
  /** The marks that the map of the whole file shows. */
  landmarks?(view: DocumentView): Mark[]
}

export const features: Feature[] = []

export function registerFeatures(setups: (() => Feature)[]): void {
  features.push(...setups.map((setup) => setup()))
}

export const panelsOf = (pane: 'bottomPanels' | 'sidePanels'): Panel[] =>
  features.flatMap((feature) => feature[pane] ?? []).sort((a, b) => a.order - b.order)

export const slotComponents = (name: SlotName): Component[] =>
  features.flatMap(({ slots }) => slots?.[name] ?? [])

export const marksIn = (view: DocumentView, range: ByteRange): Mark[] =>
  features.flatMap((feature) => feature.marks?.(view, range) ?? [])

export const landmarksOf = (view: DocumentView): Mark[] =>
  features.flatMap((feature) => feature.landmarks?.(view) ?? [])
