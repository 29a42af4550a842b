import { existsSync } from 'node:fs'
import { validateConfiguration } from 'app-builder-lib/out/util/config/config'
import { DebugLogger } from 'builder-util'
import { expect, test } from 'vitest'
import { builderConfig } from '../../../scripts/package/builder-config.js'

// Only one system's packages can be built on any machine, so this checks what can be checked of all three.
test('the packaging options fit electron-builder’s schema, and name files that exist', async () => {
  const config = builderConfig({ executable: 'electron', isFallback: false })
  await expect(validateConfiguration(config, new DebugLogger(false))).resolves.toBeUndefined()
  const named = JSON.stringify(config).match(/packaging\/[^"]+/g)!
  expect(named.length).toBeGreaterThan(3)
  expect(named.filter((path) => !existsSync(path))).toEqual([])
})
