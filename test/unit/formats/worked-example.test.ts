import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { makeAu } from '../../support/formats'
import { bytescope, scratch } from '../../support/unit'

const page = readFileSync('docs/adding-a-format.md', 'utf8')
const block = (language: string) => new RegExp(`\`\`\`${language}\\n([^]*?)\`\`\``).exec(page)![1]

test('the worked example is the Sun audio parser, and prints what the page says', () => {
  expect(block('ts')).toBe(readFileSync('src/core/formats/au.ts', 'utf8'))
  const { folder, file } = scratch()
  file('cut.au', makeAu(Buffer.alloc(800, 0x7f)).subarray(0, 500))
  const [command, ...output] = block('console').split('\n')
  const run = bytescope(command.split(' ').slice(2), { cwd: folder })
  expect(run).toMatchObject({ status: 1, stdout: output.join('\n') })
})
