import { readFileSync } from 'node:fs'
import { expectAccessible } from '../support/accessibility'
import { expect, test } from '../support/app'
import { findChunk, makePng, overwritten, withBadCrc } from '../support/png'

test('a fix shows its kind and bytes, and Fix All leaves a guess to be chosen', async ({
  launch,
  scratch,
}) => {
  const whole = makePng({ colorType: 3, bitDepth: 4 })
  const at = findChunk(whole, 'IDAT').offset + 20
  const damaged = withBadCrc(overwritten(whole, at, [whole[at] ^ 0xff]), 'PLTE').subarray(0, -12)
  const path = scratch.file('damaged.png', damaged)
  const app = await launch([path])
  const problems = app.page.locator('.problems[aria-busy="false"] li')
  const hex = (byte: number) => byte.toString(16).toUpperCase().padStart(2, '0')

  const restoration = problems.filter({ hasText: 'Restore the byte' })
  await expect(restoration).toContainText('Proved')
  await restoration.getByRole('button', { name: 'Changes' }).click()
  await expect(restoration.locator('dd')).toHaveText([new RegExp(hex(at)), hex(damaged[at]), hex(whole[at])])
  await expectAccessible(app, 'a fix and its changes')

  await app.page.getByRole('button', { name: 'Fix All' }).click()
  await expect(app.page.getByText(/Fixed 2 problems\. 1 remains\..* is lost\./).first()).toBeVisible()
  await expect(problems).toHaveText([/Guess/])
  await problems.getByRole('button', { name: 'Recompute the CRC (a guess)' }).click()
  await expect(app.page.getByText('No problems found.')).toBeVisible()
  await app.save()
  expect(readFileSync(path)).toEqual(whole)
})
