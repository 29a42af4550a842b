import { expect, onTestFinished, test, vi } from 'vitest'
import { closeUnusedFiles } from '@core/files/descriptors'
import { disk } from '@core/files/disk'
import { errorMessage } from '@shared/errors'
import { seededRandom } from '../../support/random'
import { giveAllFilesInode, savingScratch } from '../../support/saving'
import { SavingModel } from '../../support/saving-model'

// The limits are scaled down: files of the three sizes are copied on opening, at the first edit and never, and a few
// replacements are already many.
vi.mock('@core/files/open-file', async (original) => ({ ...(await original<object>()), largeFileSize: 640 }))
vi.mock('@core/bytes/patched-backing', async (original) => ({
  ...(await original<object>()),
  plainRunLimit: 4,
}))
const sizes = [72, 400, 800]

const seedsEach = Number(process.env.BYTESCOPE_MODEL_SEEDS ?? 6)
const firstSeed = Number(process.env.BYTESCOPE_MODEL_FIRST ?? 1)
const steps = 60

test.each([
  ['has true inodes', null],
  ['gives inode 0', 0n],
  ['repeats one inode', 7n],
])(
  'no byte is lost without a question, on a drive that %s',
  async (_drive, inode) => {
    const flushing = vi.spyOn(disk, 'fsync').mockResolvedValue()
    onTestFinished(() => flushing.mockRestore())
    if (inode !== null) giveAllFilesInode(inode)
    const seen = new Set<string>()
    for (let count = 0; count < (inode === null ? 3 : 0.5) * seedsEach; count++) {
      const seed = firstSeed + count + 100_000 * Number(inode === null ? 0 : inode + 1n)
      const model = new SavingModel(savingScratch().folder, seededRandom(seed), sizes)
      await model.run(steps).catch((error: unknown) => {
        throw new Error(`Seed ${seed}: ${errorMessage(error)}\n${model.trace.join('\n')}`, { cause: error })
      })
      for (const outcome of model.seen) seen.add(outcome)
      if (count % 10 === 9) await closeUnusedFiles()
    }
    const standings = [
      'current',
      'behind',
      'outgrown',
      'outdated',
      'conflict',
      'broken',
      'replaced',
      'orphaned',
    ]
    const outcomes = [
      'overwritten after a question',
      'reapplied a large replace',
      'closed the only copy',
      'recovered over a change',
    ]
    expect([...seen]).toEqual(
      expect.arrayContaining(inode === null ? [...standings, ...outcomes] : ['conflict', 'recovered']),
    )
  },
  10_000 * seedsEach,
)
