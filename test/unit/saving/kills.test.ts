import { expect, test } from 'vitest'
import { killSaves } from '../../../scripts/kill-saves/kill-saves'
import { savePaths } from '../../support/save-paths'
import { savingScratch } from '../../support/saving'

test.skipIf(process.platform === 'win32')(
  'after a SIGKILL the file is old or new, and the edits come back',
  async () => {
    const kills = await killSaves(savingScratch().folder, 1, 7)
    expect(kills).toHaveLength(savePaths.length)
    expect(kills.filter(({ faults }) => faults.length > 0)).toEqual([])
    expect(kills.some(({ torn }) => torn)).toBe(true)
  },
)
