import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { makeZip } from '../test/support/formats'
import { seededRandom } from '../test/support/random'
import { runCommandLine } from './command-line'
import { race, type Suite } from './harness'

interface Printed {
  name: string
  children: Printed[]
}

const entries = 6000

function expectWholeTree(file: string, names: string[]): void {
  const args = ['bin/bytescope.js', 'inspect', '--fields', '--json', file]
  const output = execFileSync(process.execPath, args, { encoding: 'utf8', maxBuffer: Infinity })
  const { fields, problems } = JSON.parse(output) as { fields: Printed[]; problems: unknown[] }
  const lists = (found: Printed[], parts: number): boolean =>
    names.every((name, index) => found[index].name === name && found[index].children.length === parts)
  if (problems.length > 0 || !lists(fields, 13) || !lists(fields[entries].children, 18))
    throw new Error('The tree does not list every entry in full.')
}

const suite: Suite = async (bench) => {
  const random = seededRandom(1)
  const names = Array.from({ length: entries }, (_, index) => `folder ${index % 40}/file ${index}.txt`)
  const file = join(bench.folder, 'entries.zip')
  writeFileSync(
    file,
    makeZip(Object.fromEntries(names.map((name) => [name, random.bytes(2048).toString('hex')]))),
  )
  expectWholeTree(file, names)
  const [ours, reference] = await race([
    () => runCommandLine(['inspect', '--fields', '--json', file]),
    () => runCommandLine(['inspect', '--json', file]),
  ])
  bench.report({
    name: 'Print the tree of a ZIP with 6,000 entries of 4 KiB as JSON, whole command',
    ours,
    reference,
    against: 'its check alone',
    unit: 'ms',
    atMost: { ratio: 2 },
  })
}

export default suite
