import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import fc from 'fast-check'
import { afterAll, expect, test } from 'vitest'
import { parseLaunch } from '../../../src/main/documents/opening/launch-arguments'
import { makeScratch } from '../../support/scratch'

const scratch = makeScratch()
afterAll(scratch.remove)
const pathsIn = (...args: string[]) => parseLaunch(args, scratch.folder, false).paths

test('switches and the app’s folder are for Electron, and the rest are paths from the caller’s folder', () => {
  expect(
    parseLaunch(['--no-sandbox', 'app', 'a b', '-psn_0_123', '--lang=de', '../c', ''], scratch.folder, true),
  ).toEqual({
    runtimeArgs: ['--no-sandbox', '-psn_0_123', '--lang=de', 'app'],
    paths: [scratch.path('a b'), resolve(scratch.folder, '../c')],
  })
})

test('a name with a leading dash is a file', () => {
  scratch.file('--exists', '')
  expect(pathsIn('-x', '--exists', '--missing', '--', '--missing', '--')).toEqual(
    ['-x', '--exists', '--missing', '--'].map(scratch.path),
  )
})

test('any name survives as a file URI', () => {
  const names = fc.string({ unit: fc.constantFrom(...'aé名😀 %#&+-'), minLength: 1 })
  fc.assert(
    fc.property(names, (name) => {
      expect(pathsIn(pathToFileURL(scratch.path(name)).href)).toEqual([scratch.path(name)])
    }),
    { seed: 1 },
  )
})

test('a malformed URI is kept as it stands, so that the message can name it', () => {
  expect(pathsIn('file:///bad%zz')).toEqual(['file:///bad%zz'])
})
