import type { Command } from 'commander'
import { listTemplates } from '@core/templates/library'
import { withTemplatePath, type ParserOptions } from '../parsing'
import { printJson, printLines, supervised } from '../terminal'

export default function setup(program: Command): void {
  withTemplatePath(program.command('formats'))
    .description('list the parsers and templates')
    .option('--json', 'print one object a line')
    .action(async ({ json, templatePath }: ParserOptions & { json?: boolean }) => {
      const [{ formats }, templates] = await Promise.all([
        import('@core/structure/registry'),
        supervised((supervision) => listTemplates(templatePath, supervision)),
      ])
      const rows = [
        ...formats
          .map(({ id, label }) => ({ id, kind: 'parser', title: label }))
          .sort((a, b) => (a.id < b.id ? -1 : 1)),
        ...templates.map(({ id, ...entry }) => ({ id, kind: 'template', ...entry })),
      ]
      const width = Math.max(...rows.map(({ id }) => id.length))
      if (json) for (const row of rows) await printJson(row)
      else
        await printLines(
          rows.map(({ id, kind, title }) => `${id.padEnd(width)}  ${kind.padEnd(8)}  ${title}`),
        )
    })
}
