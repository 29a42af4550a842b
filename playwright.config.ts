import { defineConfig } from '@playwright/test'

export default defineConfig({
  testDir: 'test/e2e',
  timeout: 90_000,
  expect: { timeout: 20_000 },
  // Windows on one display share the keyboard focus and the clipboard.
  workers: 1,
  // A test that passes only when retried is listed as flaky, and should be mended.
  retries: process.env.CI ? 1 : 0,
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
})
