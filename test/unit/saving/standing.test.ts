import { rmSync } from 'node:fs'
import { expect, test } from 'vitest'
import { openFile } from '@core/files/open-file'
import { FileDocument } from '@core/files/standing/file-document'
import { scratch } from '../../support/unit'

test('a close sees a deletion while a look at the file is still under way', async () => {
  const path = scratch().file('only.bin', 'bytes')
  const file = await openFile(path)
  const open = new FileDocument('only.bin', file.content)
  open.link({ file, writable: true })
  const looking = open.look()
  rmSync(path)
  open.lookForDeletion()
  expect(open.isUnsaved).toBe(true)
  await looking
})
