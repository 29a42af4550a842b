import { closeSync, openSync, readSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { chunkSize, chunksSync } from '@core/bytes/byte-source'
import { Content } from '@core/bytes/content'
import { closeUnusedFiles } from '@core/files/descriptors'
import { openFile, type OpenedFile } from '@core/files/open-file'
import { EditLog } from '@core/files/recovery/edit-log'
import { saveFile } from '@core/files/save-file'
import { GiB, MiB, race, runTool, writeRandomFile, type Bench, type Suite } from './harness'

let editCount = 0

/** Overwrites three new bytes at each of `places` evenly spread offsets. */
function overwritten(content: Content, places = 1): Content {
  const bytes = Content.fromBytes(Buffer.alloc(3, ++editCount))
  const step = Math.floor(content.size / (places + 1))
  return content.splice(
    Array.from({ length: places }, (_, index) => ({ offset: (index + 1) * step, length: 3, content: bytes })),
  )
}

const saver = (file: OpenedFile, places?: number): (() => Promise<void>) => {
  let { content } = file
  return async () => void ({ content } = await saveFile(file.path, overwritten(content, places)))
}

const logger = (file: OpenedFile): (() => Promise<void>) => {
  const log = new EditLog(`${file.path}.log`)
  return () => log.update({ tab: null, content: overwritten(file.content), unsaved: true })
}

async function smallEdits({ folder, report }: Bench): Promise<void> {
  const huge = await openFile(writeRandomFile(join(folder, 'huge'), 10 * GiB))
  const large = await openFile(writeRandomFile(join(folder, 'large'), 100 * MiB))
  const common = { against: 'the same in 100 MiB', unit: 'ms' } as const
  const logs = await race([logger(huge), logger(large)], 31)
  const saves = await race([saver(huge), saver(large)], 31)
  report({
    name: 'Save 3 changed bytes in 10 GiB',
    ours: saves[0],
    reference: saves[1],
    ...common,
    atMost: { ratio: 2 },
  })
  report({ name: 'Log an edit of 10 GiB for recovery', ours: logs[0], reference: logs[1], ...common })
  rmSync(huge.path)
}

async function wholeFile({ folder, report }: Bench): Promise<void> {
  const file = await openFile(writeRandomFile(join(folder, 'whole'), GiB))
  const buffer = Buffer.allocUnsafeSlow(chunkSize)
  const readPlainly = (): void => {
    const fd = openSync(file.path, 'r')
    while (readSync(fd, buffer) > 0);
    closeSync(fd)
  }
  const [checked, plain] = await race([() => Array.from(chunksSync(file.content)), readPlainly])
  report({
    name: 'Read 1 GiB, checked for outside changes',
    ours: checked,
    reference: plain,
    against: 'plain reads',
    unit: 'ms',
  })

  const shifted = Content.concat([Content.fromBytes(Uint8Array.of(1)), file.content])
  const [saved, copied] = [join(folder, 'saved'), join(folder, 'copied')]
  const rewrite = async (): Promise<void> => {
    await saveFile(saved, shifted)
    rmSync(saved)
    await closeUnusedFiles()
  }
  const copy = (): void => {
    runTool('cp', ['--reflink=never', file.path, copied])
    runTool('sync', [copied])
    rmSync(copied)
  }
  const [rewriting, copying] = await race([rewrite, copy], 3)
  const [patching] = await race([saver(file, 10_000)], 1)
  const common = { reference: copying, against: 'cp and sync', unit: 'ms' } as const
  report({ name: 'Save 1 GiB after an insertion', ours: rewriting, ...common })
  report({ name: 'Save 10,000 scattered changes in 1 GiB', ours: patching, ...common })
}

export default (async (bench) => {
  process.env.BYTESCOPE_STATE_DIR = join(bench.folder, 'state')
  await wholeFile(bench)
  await smallEdits(bench)
  await closeUnusedFiles()
}) satisfies Suite
