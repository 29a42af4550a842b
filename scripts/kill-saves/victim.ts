// Edits, logs and saves a file as the app does, and kills itself at one system call: victim WAY FOLDER LOG CALL TORN
import { writeSync } from 'node:fs'
import { openFile } from '@core/files/open-file'
import { EditLog } from '@core/files/recovery/edit-log'
import { interceptDisk } from '../../test/support/disk-faults'
import { edited, filesOf, savePaths, write } from '../../test/support/save-paths'

const [wayIndex, folder, logFolder, fatalCall, torn] = process.argv.slice(2)
const way = savePaths[Number(wayIndex)]
const { path, stamp, content: opened } = await openFile(filesOf(way, folder).source)
const content = edited(way, opened)
const log = new EditLog(logFolder)
await log.update({ tab: { file: { path, stamp } }, content, unsaved: true })

let calls = 0
interceptDisk((_call, index, { doHalf }) => {
  calls++
  if (index !== Number(fatalCall)) return
  if (torn === 'true') doHalf()
  process.kill(process.pid, 'SIGKILL')
})
writeSync(1, 'saving\n')
const start = performance.now()
await write(way, folder, content, { beforeReplacing: (succession) => log.noteSuccession(succession) })
writeSync(1, JSON.stringify({ calls, ms: performance.now() - start }))
