import type { JobFunction } from './job'

type AnyJob = JobFunction<object, unknown, unknown>

const modules = import.meta.glob<AnyJob>('../**/*.job.ts', { import: 'default' })

export function loadJob(name: string): Promise<AnyJob> {
  const paths = Object.keys(modules).filter((path) => path.endsWith(`/${name}.job.ts`))
  if (paths.length !== 1) throw new Error(`Expected one file named ${name}.job.ts, found ${paths.length}.`)
  return modules[paths[0]]()
}
