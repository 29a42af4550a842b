import type { Command } from 'commander'
import type { Content } from '@core/bytes/content'
import { joinJob } from '@core/formats/png/jobs'
import { runJob } from '@core/jobs/run-job'
import { formatCount, plural } from '@shared/display'
import { UserError } from '@shared/errors'
import { defaultDelayMs, joinLimits } from '@shared/png'
import { openInput, withOutputOptions, writeOutput, type OutputOptions } from '../files'
import { supervised } from '../terminal'

function wholeNumber(option: string, text: string, most: number): number {
  if (/^\d+$/.test(text.trim()) && Number(text) <= most) return Number(text)
  throw new UserError(`${option} takes a whole number from 0 to ${formatCount(most)}, not "${text}".`)
}

export default function setup(program: Command): void {
  withOutputOptions(program.command('apng'))
    .description('join PNGs of one size into an animation')
    .argument('<FRAME...>')
    .option(
      '--delay <MS>',
      'how long each frame shows, or one delay for each: 100,100,500',
      String(defaultDelayMs),
    )
    .option('--loops <N>', 'how many times it plays, or 0 for ever', '0')
    .action(async (files: string[], options: OutputOptions & { delay: string; loops: string }) => {
      const delays = options.delay.split(',').map((text) => wholeNumber('--delay', text, joinLimits.delayMs))
      const plays = wholeNumber('--loops', options.loops, joinLimits.plays)
      if (delays.length > 1 && delays.length !== files.length)
        throw new UserError(
          `--delay lists ${plural(delays.length, 'delay')} for ${plural(files.length, 'file')}. Give one, or one for each.`,
        )
      if (files.length > joinLimits.inputs)
        throw new UserError(`At most ${formatCount(joinLimits.inputs)} files can be joined.`)
      const sources: Content[] = []
      for (const file of files) sources.push(await openInput(file))
      const inputs = files.map((name, index) => ({ name, delayMs: delays[index] ?? delays[0] }))
      await supervised((supervision) =>
        writeOutput(options, (fd) => runJob(joinJob, { sources, inputs, plays, fd }, supervision)),
      )
    })
}
