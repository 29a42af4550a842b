import type { Job } from './job'

const files = import.meta.glob<Job | Job[]>(['../**/*.job.ts', '../**/*.jobs.ts'], { import: 'default' })

/** Loads the one file that a job's name points to, and no other. */
export async function loadJob(name: string): Promise<Job['run']> {
  const file = name.includes('.') ? `${name.split('.')[0]}.jobs.ts` : `${name}.job.ts`
  const paths = Object.keys(files).filter((path) => path.endsWith(`/${file}`))
  if (paths.length !== 1) throw new Error(`Expected one file named ${file}, found ${paths.length}.`)
  const job = [await files[paths[0]]()].flat().find((each) => each.name === name)
  if (!job) throw new Error(`${file} does not export the job ${name}.`)
  return job.run
}
