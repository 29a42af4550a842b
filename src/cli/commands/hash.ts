import type { Command } from 'commander'
import { computeHashes } from '@core/analysis/hashes/hashes'
import { findHash, hashIds, hashLabels, type Digests, type HashId } from '@shared/analysis/hashes'
import { UserError } from '@shared/errors'
import { forEachFile, openRange } from '../files'
import { Pipe } from '../pipe'
import { printLines, supervised } from '../terminal'

function algorithmsNamed(name: string): HashId[] {
  if (name === 'all') return hashIds
  const id = findHash(name)
  if (!id)
    throw new UserError(`"${name}" is not a known algorithm. Choose from ${hashIds.join(', ')}, or all.`)
  return [id]
}

const escapes: Record<string, string> = { '\\': '\\\\', '\n': '\\n', '\r': '\\r' }

/** As sha256sum does, a line starts with a backslash if the name in it is escaped. Several get its --tag form. */
function digestLine(file: string, digest: string | undefined, tag: string | null): string {
  const name = file.replace(/[\\\n\r]/g, (character) => escapes[character])
  return (name === file ? '' : '\\') + (tag ? `${tag} (${name}) = ${digest}` : `${digest}  ${name}`)
}

async function hashPipe(pipe: Pipe, algorithms: HashId[], signal: AbortSignal): Promise<Digests> {
  const { makeHasher } = await import('@core/analysis/hashes/hashers')
  const hashers = await Promise.all(algorithms.map(makeHasher))
  for await (const { bytes } of pipe.chunks(signal)) for (const hasher of hashers) hasher.update(bytes)
  return Object.fromEntries(algorithms.map((id, index) => [id, hashers[index].digest('hex')]))
}

export default function setup(program: Command): void {
  program
    .command('hash')
    .description('print digests, as sha256sum does')
    .argument('<FILE...>')
    .option('--algorithm <NAME>', `${hashIds.join(', ')}; several parted by commas; or all`, 'sha256')
    .option('--range <START:END>', 'hash only these bytes')
    .action(async (files: string[], options: { algorithm: string; range?: string }) => {
      const algorithms = [...new Set(options.algorithm.split(',').flatMap(algorithmsNamed))]
      const tagOf = (id: HashId): string | null =>
        algorithms.length > 1 ? hashLabels[id].replace(/(?<=[A-Za-z])-/, '').toUpperCase() : null
      await forEachFile(files, async (file) => {
        const input = await openRange(file, options.range)
        const digests = await supervised((supervision) =>
          input instanceof Pipe
            ? hashPipe(input, algorithms, supervision.signal)
            : computeHashes(input.source, algorithms, supervision),
        )
        await printLines(algorithms.map((id) => digestLine(file, digests[id], tagOf(id))))
      })
    })
}
