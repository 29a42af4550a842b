import { createHash } from 'node:crypto'
import * as fs from 'node:fs'
import { join } from 'node:path'
import { crc32 } from 'node:zlib'

// test/stored-data/version-1 is what release 0.1.0 left when it was killed, with its files in this folder.
const writtenIn = '/tmp/example/'
const modified = 1_000_000_000

/**
 * Copies the stored data into a folder, as if it had been written there. Only paths and inode numbers are changed,
 * with the checksums that cover them, and none of that goes through the code under test.
 */
export function placeStoredData(folder: string) {
  fs.cpSync('test/stored-data/version-1', folder, { recursive: true })
  for (const name of ['plain.bin', 'edited.bin']) fs.utimesSync(join(folder, name), modified, modified)
  const statOf = (name: string) => fs.statSync(join(folder, name), { bigint: true })
  function moved(json: string) {
    let name = ''
    return json.replace(
      new RegExp(`"${writtenIn}([\\w.]+)"|"inode":"\\d+"`, 'g'),
      (_match, named?: string) =>
        named ? JSON.stringify(join(folder, (name = named))) : `"inode":"${statOf(name).ino}"`,
    )
  }
  const rewrite = (path: string, change: (text: string) => string) =>
    fs.writeFileSync(path, change(fs.readFileSync(path, 'utf8')))

  const userData = join(folder, 'user-data')
  for (const name of ['bookmarks.json', 'recent-files.json']) rewrite(join(userData, name), moved)
  const logs = fs.readdirSync(join(userData, 'recovery')).map((name) => join(userData, 'recovery', name))
  for (const log of logs) {
    rewrite(join(log, 'log'), (text) =>
      text.replace(
        /^\w{8} (.*)$/gm,
        (_line, json) => `${crc32(moved(json)).toString(16).padStart(8, '0')} ${moved(json)}`,
      ),
    )
  }

  const state = join(folder, 'state')
  const journal = join(state, fs.readdirSync(state)[0])
  const bytes = fs.readFileSync(journal)
  const headerEnd = bytes.indexOf('\n')
  const body = Buffer.concat([
    Buffer.from(moved(bytes.toString('utf8', 0, headerEnd))),
    bytes.subarray(headerEnd),
  ])
  body.writeUInt32LE(crc32(body.subarray(0, -4)), body.length - 4)
  fs.rmSync(journal)
  const { dev, ino } = statOf('torn.bin')
  const pathHash = createHash('sha256').update(join(folder, 'torn.bin')).digest('hex').slice(0, 16)
  fs.writeFileSync(join(state, `0-none.${dev}-${ino}_${pathHash}.journal`), body)
  return { userData, state, logs }
}
