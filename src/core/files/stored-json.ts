import { mkdir, readFile } from 'node:fs/promises'
import { basename, dirname } from 'node:path'
import * as v from 'valibot'
import { errorCode } from '@shared/errors'
import { writeFully } from './disk'
import { expectVersion, faultOf, setAside } from './stored-data'
import { writeAtomically } from './write-atomically'

export interface StoredFormat<Data> {
  version: number
  schema: v.GenericSchema<Data>
  initial: () => Data
}

/** A small file of the form `{ "version": N, "data": … }`. A damaged or newer one is set aside, never deleted. */
export class StoredJson<Data> {
  private loaded: Promise<{ data: Data }> | null = null
  private written: Promise<void> = Promise.resolve()

  constructor(
    private readonly path: string,
    private readonly format: StoredFormat<Data>,
    private readonly warn: (message: string) => void,
  ) {}

  async read(): Promise<Data> {
    return (await this.state()).data
  }

  /** Takes effect for readers at once, and resolves when it is on disk. */
  async update(change: (data: Data) => Data): Promise<void> {
    const state = await this.state()
    const data = (state.data = change(state.data))
    // A later update that is already queued writes for both.
    const write = async (): Promise<void> => (state.data === data ? this.write(data) : undefined)
    return (this.written = this.written.then(write, write))
  }

  /** Resolves once every update so far has been tried. */
  async settled(): Promise<void> {
    await this.loaded?.catch(() => undefined)
    await this.written.catch(() => undefined)
  }

  private state(): Promise<{ data: Data }> {
    return (this.loaded ??= this.load().then((data) => ({ data })))
  }

  private async load(): Promise<Data> {
    try {
      // The decoder drops the byte-order mark that some editors add.
      const text = new TextDecoder().decode(await readFile(this.path))
      const { version, data } = JSON.parse(text) as Record<string, unknown>
      expectVersion(version, this.format.version)
      return v.parse(this.format.schema, data)
    } catch (error) {
      if (errorCode(error) !== 'ENOENT')
        this.warn(await setAside(this.path, basename(this.path), faultOf(error)))
      return this.format.initial()
    }
  }

  private async write(data: Data): Promise<void> {
    await mkdir(dirname(this.path), { recursive: true })
    const text = JSON.stringify({ version: this.format.version, data })
    await writeAtomically(this.path, (fd) => writeFully(fd, Buffer.from(text)), {
      replace: true,
      isOurs: true,
    })
  }
}
