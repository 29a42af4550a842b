import * as v from 'valibot'
import { bytesSchema, defineCall, defineEvent, idSchema, offsetSchema, textSchema } from './contract'

/** The most files that one drop, dialog or launch opens. */
export const openLimit = 200
/** The most entries that are listed from dropped folders. */
export const listLimit = 10_000

export const chooseAndOpen = defineCall()('opening.choose', {})
export const openSample = defineCall()('opening.sample', { sample: v.picklist(['png', 'stl']) })

export interface RecentFile {
  id: number
  name: string
  /** For display only. */
  folder: string
}

export const listRecent = defineCall<RecentFile[]>()('opening.listRecent', {})
export const openRecent = defineCall()('opening.openRecent', { id: idSchema })
export const clearRecent = defineCall()('opening.clearRecent', {})
export const recentChanged = defineEvent<RecentFile[]>('opening.recentChanged')

export interface FolderOffer {
  id: number
  title: string
  /** Each name is relative to the dropped folder. */
  files: { name: string; size: number }[]
  /** Why some files may be missing from the list. */
  note: string | null
}

export const folderOffered = defineEvent<FolderOffer>('opening.folderOffered')
export const openFromFolder = defineCall()('opening.fromFolder', {
  offer: idSchema,
  indexes: v.pipe(v.array(offsetSchema), v.maxLength(openLimit)),
})

/** Makes an untitled document of `size` bytes that have no path. They follow in `supplyData` calls with the same key. */
export const openData = defineCall()('opening.data', {
  key: idSchema,
  name: textSchema(),
  size: offsetSchema,
})
export const supplyData = defineCall()('opening.supply', { key: idSchema, bytes: bytesSchema() })
