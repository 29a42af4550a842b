import type { Json } from '../structure'
import { defineCall, defineEvent, jsonSchema, textSchema } from './contract'

export type Settings = Record<string, Json>

export const getSettings = defineCall<Settings>()('settings.get', {})
export const setSetting = defineCall()('settings.set', { key: textSchema(64), value: jsonSchema })
export const settingChanged = defineEvent<{ key: string; value: Json }>('settings.changed')
