import { readFile, rm } from 'node:fs/promises'
import { join } from 'node:path'
import * as v from 'valibot'
import { Content } from '../../bytes/content'
import { disk, ignore, nullOn } from '../disk'
import { FileBacking } from '../file-backing'
import { sameStamp, type FileStamp } from '../file-stamp'
import { layOver } from '../lay-over'
import { openFile, type OpenedFile } from '../open-file'
import { replacePieces } from '../rebase'
import { faultOf, setAside, StoredDataError } from '../stored-data'
import { ContentDecoder } from './content-decoder'
import { EditLog } from './edit-log'
import { dataName, logName, parseLog, type ParsedLog } from './log-format'

/** What a log must say of its tab. */
export interface LoggedTab {
  file: { path: string; stamp: FileStamp } | null
}

export interface Restored<Tab> {
  tab: Tab
  /** The tab's file as it is now, if it can be opened. */
  file: OpenedFile | null
  /** Whether that is the file which the tab knew, or one that it saved. */
  fileIsKnown: boolean
  /** Null if the document is just its file. */
  content: Content | null
  /** Set if bytes that the document took from files have changed. It then has their present bytes, less `lost`. */
  laidOver: { paths: string[]; lost: number } | null
  log: EditLog
}

/** Brings back all that a log still tells. `tell` hears of rolled-back saves, and of a log that was set aside. */
export async function restoreLog<Tab extends LoggedTab>(
  folder: string,
  tabSchema: v.GenericSchema<Tab>,
  tell: (notice: string) => void,
): Promise<Restored<Tab> | null> {
  let restored: Restored<Tab> | null = null
  let fault: string | null
  try {
    const log = parseLog((await readFile(join(folder, logName)).catch(nullOn('ENOENT'))) ?? Buffer.alloc(0))
    if (log.state) restored = await rebuild(folder, log, v.parse(tabSchema, log.state.tab), tell)
    fault = log.fault
  } catch (error) {
    fault = faultOf(error)
  }
  if (fault === null) {
    if (!restored) await rm(folder, { recursive: true, force: true })
    return restored
  }
  const kept = await setAside(folder, 'A recovery log', fault)
  tell(restored ? `${kept} The edits up to the damage have been recovered.` : kept)
  return restored && { ...restored, log: new EditLog(folder) }
}

async function rebuild<Tab extends LoggedTab>(
  folder: string,
  log: ParsedLog,
  tab: Tab,
  tell: (notice: string) => void,
): Promise<Restored<Tab>> {
  const opened = new Map<string, OpenedFile | null>()
  const open = async (path: string): Promise<OpenedFile | null> => {
    if (!opened.has(path)) {
      opened.set(path, await openFile(path).catch(ignore))
      opened.get(path)?.notices.forEach(tell)
    }
    return opened.get(path) ?? null
  }
  const { root = null, dataLength = 0 } = log.state ?? {}
  const file = tab.file && (await open(tab.file.path))
  const knownStamps = [
    tab.file?.stamp ?? null,
    ...log.successions.flatMap(({ to, byOther }) => (byOther ? [] : to)),
  ]
  const data = dataLength > 0 ? await openData(join(folder, dataName), dataLength) : null
  const decoder = new ContentDecoder(log, data ? Content.of(data) : Content.empty, open)
  let content = root === null ? null : await decoder.decode(root)
  let laidOver: Restored<Tab>['laidOver'] = null

  for (const changed of decoder.changedFiles) {
    // A content that comes back unchanged had no byte of that file.
    if (
      !content ||
      replacePieces(content, (node) => (node.backing === changed ? { ...node } : node)) === content
    )
      continue
    const laid = layOver(content, changed, changed.present, {
      withGain: sameStamp(changed.stamp, tab.file?.stamp ?? null),
    })
    content = laid.content
    laidOver ??= { paths: [], lost: 0 }
    laidOver.paths.push(changed.path)
    laidOver.lost += laid.lost
  }
  // With bytes missing, the log is a better record than the content, and stands until the next edit.
  const recorded = laidOver?.lost ? content : undefined
  const end = {
    version: log.version,
    logLength: log.length,
    dataLength,
    entryCount: log.entries.length,
    root,
    content: recorded,
    data,
  }
  const fileIsKnown = file !== null && knownStamps.some((stamp) => sameStamp(stamp, file.stamp))
  return { tab, file, fileIsKnown, content, laidOver, log: new EditLog(folder, end) }
}

async function openData(path: string, size: number): Promise<FileBacking> {
  const fd = await disk.open(path, 'r')
  const data = FileBacking.adopt({ fd, size, name: 'Recovered data' })
  if ((await disk.fstat(fd)).size < size) throw StoredDataError.damaged()
  return data
}
