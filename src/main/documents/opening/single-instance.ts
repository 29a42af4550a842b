import { spawn } from 'node:child_process'
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { app } from 'electron'
import * as v from 'valibot'
import type { Launch } from './launch-arguments'

/** Electron's message holds the whole command line and our data. Past 32 KiB, it crashes the app that gets it. */
const messageLimit = 24 * 1024
const listSwitch = 'open-list'

const pathsSchema = v.array(v.string())
const listIdSchema = v.pipe(v.string(), v.uuid())
/** The paths themselves, or the name of a file that lists them. */
const handoverSchema = v.union([pathsSchema, listIdSchema])
type Handover = v.InferOutput<typeof handoverSchema>

// Electron drops data that holds letters beyond Latin-1, so it travels as base64.
const pack = (handover: Handover): string => Buffer.from(JSON.stringify(handover)).toString('base64')
const unpack = (data: unknown): Handover =>
  v.is(v.object({ packed: v.string() }), data)
    ? v.parse(handoverSchema, JSON.parse(Buffer.from(data.packed, 'base64').toString()))
    : []

const listPath = (id: string): string => join(app.getPath('userData'), 'open-lists', `${id}.json`)

function pathsOf(handover: Handover): string[] {
  if (Array.isArray(handover)) return handover
  const text = readFileSync(listPath(handover), 'utf8')
  rmSync(listPath(handover))
  return v.parse(v.object({ version: v.literal(1), data: pathsSchema }), JSON.parse(text)).data
}

/** Starts over with a short command line. */
function relaunchWithList({ paths, runtimeArgs }: Launch): void {
  const id = crypto.randomUUID()
  mkdirSync(dirname(listPath(id)), { recursive: true })
  writeFileSync(listPath(id), JSON.stringify({ version: 1, data: paths }), { mode: 0o600 })
  spawn(process.execPath, [...runtimeArgs, `--${listSwitch}=${id}`], {
    detached: true,
    stdio: 'ignore',
  }).unref()
}

/**
 * Gives the first launch its paths to open. A later one hands them over and gets null. They travel as the lock's
 * data, already absolute, because the `argv` that Electron passes on has been reordered.
 */
export function becomeOnlyInstance(launch: Launch, receive: (paths: string[]) => void): string[] | null {
  const list = app.commandLine.getSwitchValue(listSwitch)
  const handover = v.is(listIdSchema, list) ? list : launch.paths
  const packed = pack(handover)
  if (
    handover !== list &&
    Buffer.byteLength([process.cwd(), ...process.argv, packed].join(' ')) > messageLimit
  ) {
    relaunchWithList(launch)
    return null
  }
  app.on('second-instance', (_event, _argv, _folder, data) => receive(pathsOf(unpack(data))))
  return app.requestSingleInstanceLock({ packed }) ? pathsOf(handover) : null
}
