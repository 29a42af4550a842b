import { nativeTheme } from 'electron'
import * as v from 'valibot'
import { jsonSchema } from '@shared/bridge/contract'
import { getSettings, setSetting, settingChanged, type Settings } from '@shared/bridge/settings'
import type { Json } from '@shared/structure'
import { handle } from '../bridge/handle'
import { AppWindow } from '../windows/app-window'
import { userStore } from './user-store'

const store = userStore<Settings>('settings.json', {
  version: 1,
  schema: v.record(v.string(), jsonSchema),
  initial: () => ({}),
})

function applyTheme(theme: Json | undefined): void {
  nativeTheme.themeSource = theme === 'light' || theme === 'dark' ? theme : 'system'
}

handle(getSettings, async () => {
  const settings = await store().read()
  if (settings.theme) applyTheme(settings.theme)
  return settings
})

handle(setSetting, ({ key, value }, { window }) => {
  if (key === 'theme') applyTheme(value)
  for (const other of AppWindow.all) if (other !== window) other.send(settingChanged, { key, value })
  return store().update((settings) => ({ ...settings, [key]: value }))
})
