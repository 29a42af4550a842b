import { readdirSync, rmSync, statSync } from 'node:fs'
import { describe, expect, test, vi } from 'vitest'
import { stateOf } from '@core/files/file-state'
import { openFile } from '@core/files/open-file'
import { CancelledError, UserError } from '@shared/errors'
import { systemError, type Interceptor } from '../../support/disk-faults'
import {
  edited,
  filesOf,
  makeFiles,
  modelOf,
  savePaths,
  sideOf,
  write,
  type SavePath,
} from '../../support/save-paths'
import { intercept, read, savingScratch } from '../../support/saving'

// Hundreds of saves are compared whole, so a file counts as large sooner here.
vi.mock('@core/files/open-file', async (original) => ({
  ...(await original<object>()),
  largeFileSize: 65_536,
}))

/** Saves once for each system call of the save, with `strike` at that call, and has `check` look at the result. */
async function atEveryCall(
  way: SavePath,
  strike: (at: number, cancel: () => void) => Interceptor,
  check: (run: Run) => Promise<void>,
) {
  const scratch = savingScratch()
  const { before, after } = modelOf(way)
  const folder = scratch.path('files')
  const { source, target } = filesOf(way, folder)
  const side = () => sideOf(way, folder, { before, after })
  const struck = new Set<string>()
  for (let at = 0, reached = true; reached; at++) {
    if (at === 0 || side() !== 'old') {
      rmSync(folder, { recursive: true, force: true })
      makeFiles(way, folder, before)
    }
    const names = readdirSync(folder)
    const { ino } = statSync(source)
    const file = await openFile(source)
    const content = edited(way, file.content)
    const controller = new AbortController()
    const interceptor = strike(at, () => controller.abort())
    reached = false
    const stop = intercept((call, index, details) => {
      if (index === at) reached = Boolean(struck.add(call))
      interceptor(call, index, details)
    })
    const error = await write(way, folder, content, { signal: controller.signal }).then(
      () => null,
      (error) => error,
    )
    stop()
    expect((await read(content)).equals(after), `the edits after call ${at}`).toBe(true)
    const strays = () => [
      ...readdirSync(folder).filter((name) => !names.includes(name) && name !== 'new.bin'),
      ...scratch.stateNames(),
    ]
    await check({ error, side, strays, file, at })
    if (!reached)
      expect([error, side(), statSync(target).ino === ino]).toEqual([null, 'new', Boolean(way.inPlace)])
    rmSync(scratch.state, { recursive: true, force: true })
  }
  expect([...struck]).toEqual(
    expect.arrayContaining(['write', 'fsync', way.exported && way.saveAs ? 'link' : 'rename']),
  )
}

interface Run {
  at: number
  error: Error | null
  file: Awaited<ReturnType<typeof openFile>>
  side(): string
  strays(): string[]
}

/** Once the new file has its name, only its durability is still in doubt. */
const cameAfterRename = (error: Error) => error.message.includes('has the new bytes')

describe.each(savePaths)('$name', (way) => {
  test('a fault at any call leaves the original whole, the edits in place and no stray file', async () => {
    let failures = 0
    await atEveryCall(
      way,
      (at) =>
        (call, index, { doHalf }) => {
          if (index !== at || call === 'unlink') return
          doHalf()
          throw systemError(at % 2 ? 'ENOSPC' : 'EIO')
        },
      async ({ error, side, strays, file, at }) => {
        expect([at, side(), strays()]).toEqual([at, error && !cameAfterRename(error) ? 'old' : 'new', []])
        if (!error) return
        failures++
        expect(error).toBeInstanceOf(UserError)
        expect(error.message).toMatch(/the disk is full|input\/output error/)
        if (side() === 'old') expect((await stateOf(file)).change).toBe('none')
      },
    )
    expect(failures).toBeGreaterThan(4)
  })

  test('a cancel at any call gives the old file, or comes too late', async () => {
    let cancels = 0
    await atEveryCall(
      way,
      (at, cancel) => (_call, index) => void (index === at && cancel()),
      async ({ error, side, strays, at }) => {
        expect([at, side(), strays()]).toEqual([at, error ? 'old' : 'new', []])
        if (error) expect(error, `cancel ${++cancels}`).toBeInstanceOf(CancelledError)
      },
    )
    expect(cancels).toBeGreaterThan(4)
  })

  if (!way.inPlace) return
  test('a disk that fails for good at any call is put right by the next open', async () => {
    let halfWritten = 0
    await atEveryCall(
      way,
      (at) =>
        (_call, index, { doHalf }) => {
          if (index === at) doHalf()
          if (index >= at) throw systemError('EIO')
        },
      async ({ error, side, file, at }) => {
        if (side() === 'neither')
          expect(error?.message, `tear ${++halfWritten}`).toContain('will be made whole')
        await openFile(file.path)
        expect([at, side()]).toEqual([at, error ? 'old' : 'new'])
      },
    )
    expect(halfWritten).toBeGreaterThan(0)
  })
})
