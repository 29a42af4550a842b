import { computed, shallowReactive, type WritableComputedRef } from 'vue'
import { getSettings, setSetting, settingChanged, type Settings } from '@shared/bridge/settings'
import type { Json } from '@shared/structure'
import type { ByteOrder } from '@shared/values/numbers'
import { call, onEvent } from './bridge'
import { showError } from './messages'

const settings = shallowReactive<Settings>({})

onEvent(settingChanged, ({ key, value }) => (settings[key] = value))

export async function loadSettings(): Promise<void> {
  await call(getSettings, {}).then((stored) => Object.assign(settings, stored), showError)
}

/** A preference that is stored, and shared by all windows. A stored value of another type is passed over. */
export function useSetting<Value extends Json>(key: string, initial: Value): WritableComputedRef<Value> {
  return computed({
    get: () => (typeof settings[key] === typeof initial ? (settings[key] as Value) : initial),
    set(value) {
      if (settings[key] === value) return
      settings[key] = value
      void call(setSetting, { key, value })
    },
  })
}

/** Shared by all that read numbers, so that they never disagree. */
export const useByteOrder = (): WritableComputedRef<ByteOrder> =>
  useSetting<ByteOrder>('values.byteOrder', 'little')
