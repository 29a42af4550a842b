import { randomUUID } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { mkdir, readdir, readFile } from 'node:fs/promises'
import { homedir, uptime } from 'node:os'
import { basename, dirname, isAbsolute, join } from 'node:path'
import { disk, hasCode, ignore, nullOn, syncFolder, withDescriptor, writeFully } from './disk'

// The app and the command line share one folder for the traces of unfinished writes. Each entry is named
// OWNER.ID.KIND, where the owner is the process that is still working on it, or was.

export function stateFolder(): string {
  const { BYTESCOPE_STATE_DIR, XDG_STATE_HOME, LOCALAPPDATA } = process.env
  if (BYTESCOPE_STATE_DIR) return BYTESCOPE_STATE_DIR
  if (process.platform === 'win32') return join(LOCALAPPDATA ?? homedir(), 'Bytescope', 'state')
  if (process.platform === 'darwin') return join(homedir(), 'Library/Application Support/Bytescope/state')
  return join(
    XDG_STATE_HOME && isAbsolute(XDG_STATE_HOME) ? XDG_STATE_HOME : join(homedir(), '.local/state'),
    'bytescope',
  )
}

export interface StateEntry {
  path: string
  owner: string
  id: string
  kind: string
}

/** Tells a process from a later one with the same id. Null if there is none, and "0" where the system does not say. */
function birthOf(pid: number): string | null {
  try {
    if (process.platform !== 'linux') return process.kill(pid, 0) && '0'
    const status = readFileSync(`/proc/${pid}/stat`, 'latin1')
    const fields = status.slice(status.lastIndexOf(')') + 2).split(' ')
    const boot = readFileSync('/proc/sys/kernel/random/boot_id', 'latin1').slice(0, 8)
    return fields[0] === 'Z' ? null : `${boot}${fields[19]}`
  } catch {
    return null
  }
}

let ownName: string | undefined
export const thisOwner = (): string => (ownName ??= `${process.pid}-${birthOf(process.pid) ?? 0}`)
export const noOwner = '0-none'

export async function isOwnerAlive({ owner, path }: StateEntry): Promise<boolean> {
  if (owner === thisOwner()) return true
  const [pid, birth] = owner.split('-')
  if (birthOf(Number(pid)) !== birth) return false
  const stats = await disk.stat(path).catch(ignore)
  return birth !== '0' || Number(stats?.mtimeMs) > Date.now() - 1000 * uptime()
}

export const entryPath = (id: string, kind: string, owner = thisOwner()): string =>
  join(stateFolder(), `${owner}.${id}.${kind}`)

/** Makes a private folder, and makes its name durable. */
export async function makeFolder(folder: string): Promise<void> {
  const first = await mkdir(folder, { recursive: true, mode: 0o700 })
  for (
    let made = folder;
    first && made.length >= first.length && made !== dirname(made);
    made = dirname(made)
  )
    await syncFolder(dirname(made))
}

/** Whether the state folder can take this many bytes, and leave as many again for everyone else. */
export async function hasRoomFor(count: number): Promise<boolean> {
  await makeFolder(stateFolder()).catch(ignore)
  const space = await disk.statfs(stateFolder()).catch(ignore)
  return !space || 2 * count <= space.bavail * space.bsize
}

const noteVersion = 1
export const temporaryName = (id: string): string => `.bytescope-${id}.tmp`

/** Names a temporary file in `folder`, and leaves a note by which a later run removes it if this one is killed. */
export async function announceTemporary(folder: string): Promise<{ path: string; remove(): Promise<void> }> {
  const id = randomUUID()
  const path = join(folder, temporaryName(id))
  const note = entryPath(id, 'note')
  const writeNote = async (): Promise<void> => {
    await makeFolder(stateFolder())
    const text = Buffer.from(JSON.stringify({ version: noteVersion, path }))
    await withDescriptor(disk.open(note, 'wx', 0o600), (fd) => writeFully(fd, text))
  }
  // An account with no home folder can still write files.
  await writeNote().catch(ignore)
  return { path, remove: () => removeNoted(note, path) }
}

async function removeNoted(note: string, path: string | null): Promise<void> {
  try {
    if (path) await disk.unlink(path).catch(nullOn('ENOENT', 'EROFS', 'ENAMETOOLONG'))
    await disk.unlink(note)
  } catch {
    // The note stays for a later run.
  }
}

async function sweepNote({ path: note, id }: StateEntry): Promise<void> {
  try {
    const { version, path } = JSON.parse(await readFile(note, 'utf8')) as { version: unknown; path: string }
    if (version === noteVersion && basename(path) === temporaryName(id)) await removeNoted(note, path)
  } catch (error) {
    // A note that was cut short came before its temporary file.
    if (error instanceof SyntaxError) await removeNoted(note, null)
  }
}

/** Removes the temporary files of killed processes, and lists the journals. */
export async function sweepStateFolder(): Promise<StateEntry[]> {
  const names = await readdir(stateFolder()).catch((error: unknown) => {
    if (hasCode(error, 'EMFILE', 'EIO')) throw error
    return []
  })
  const journals: StateEntry[] = []
  for (const name of names) {
    const [, owner, id, kind] = /^(\d+-\w+)\.([\w-]+)\.(journal|note|part)$/.exec(name) ?? []
    const entry = { path: join(stateFolder(), name), owner, id, kind }
    if (kind === 'journal') journals.push(entry)
    else if (!kind || (await isOwnerAlive(entry))) continue
    else if (kind === 'note') await sweepNote(entry)
    else await disk.unlink(entry.path).catch(ignore)
  }
  return journals
}
