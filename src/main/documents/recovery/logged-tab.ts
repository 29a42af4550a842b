import { join } from 'node:path'
import { app } from 'electron'
import * as v from 'valibot'
import { loggedStanding } from '@core/files/standing/recover-document'
import { stampSchema } from '@core/files/stored-data'
import { idSchema, offsetSchema, rangeSchema } from '@shared/bridge/contract'
import { placeSchema } from '@shared/bridge/saving'
import type { Tab } from '../../app/workspace/tab'

export const recoveryFolder = (): string => join(app.getPath('userData'), 'recovery')

/** All that a recovery log holds of a tab, besides its bytes. */
export const loggedTabSchema = v.object({
  id: idSchema,
  name: v.string(),
  file: v.nullable(v.object({ path: v.string(), stamp: stampSchema })),
  unsaved: v.boolean(),
  active: v.boolean(),
  readOnly: v.boolean(),
  forcedParser: v.nullable(v.string()),
  charset: v.nullable(v.string()),
  origin: v.nullable(
    v.object({
      parentId: idSchema,
      parentName: v.string(),
      range: rangeSchema,
      absoluteOffset: offsetSchema,
    }),
  ),
  place: v.nullable(placeSchema),
})

export type LoggedTab = v.InferOutput<typeof loggedTabSchema>

export function describeTab(tab: Tab, active: boolean): LoggedTab {
  const { id, name, readOnly, forcedParser, charset, origin, place } = tab
  return {
    id,
    name,
    ...loggedStanding(tab),
    active,
    readOnly,
    forcedParser,
    charset,
    origin,
    place,
  }
}
