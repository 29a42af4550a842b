import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { expect, test } from 'vitest'
import { goldenSamples } from '../../support/golden-samples'
import { inspected, treeOf } from '../../support/inspecting'

// Names, offsets, values and keys are released, so a change to these files must be an addition or a correction.
const folder = resolve('test/golden')

/** A sample is made once and then kept, since zlib's output differs between builds. */
function sample(name: string) {
  const path = resolve(folder, name)
  mkdirSync(folder, { recursive: true })
  if (!existsSync(path)) writeFileSync(path, goldenSamples[name][1]())
  return readFileSync(path)
}

async function account(parser: string, bytes: Buffer) {
  const { headline, summary, problems } = await inspected(bytes, parser)
  const lines = [headline, JSON.stringify(summary)]
  for (const { severity, offset, length, message, fix } of problems)
    lines.push(`${severity} ${offset}+${length}: ${message}${fix ? ` [${fix.label}]` : ''}`)
  for (const { path, name, offset, length, type, value, meaning } of await treeOf(parser, bytes)) {
    const facts = JSON.stringify({ type, value, meaning })
    lines.push(`${'  '.repeat(path.length)}${name} ${offset}+${length} ${facts}`)
  }
  return lines.join('\n')
}

test.each(Object.keys(goldenSamples))('%s has its golden tree and report', async (name) => {
  const [parser] = goldenSamples[name]
  const bytes = sample(name)
  const sections = [
    `# whole\n${await account(parser, bytes)}`,
    `# cut\n${await account(parser, bytes.subarray(0, Math.floor(bytes.length * 0.7)))}`,
  ]
  await expect(`${sections.join('\n\n')}\n`).toMatchFileSnapshot(resolve(folder, `${name}.txt`))
})
