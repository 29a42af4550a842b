import { constants, createInflate, createInflateRaw, type Inflate } from 'node:zlib'

/** With a fixed window, a reused engine does not keep the window size of an earlier stream. */
export const zlibStream = (raw: boolean, chunkSize: number): Inflate =>
  (raw ? createInflateRaw : createInflate)({ windowBits: 15, chunkSize })

type Span = [bytes: Uint8Array, offset: number, length: number]

/** Node has no public way to inflate piece by piece while blocking. These are what its own `inflateSync` uses. */
interface Internals {
  _handle: {
    writeSync(flush: number, ...buffers: [...Span, ...Span]): void
    reset(): void
    onerror(reason: string): void
  }
  /** The room left for output, and the input left. A write that fails does not update them. */
  _writeState: Uint32Array
}

/** A blocking zlib inflater with its output buffer. Making one costs more than a small stream does. */
export class ZlibEngine {
  private static readonly idle: Record<'raw' | 'wrapped', ZlibEngine[]> = { raw: [], wrapped: [] }
  readonly output = Buffer.allocUnsafeSlow(256 * 1024)
  private readonly stream: Internals
  private failure: string | undefined

  private constructor(raw: boolean) {
    this.stream = zlibStream(raw, constants.Z_MIN_CHUNK) as unknown as Internals
    // Node's own handler would close the handle.
    this.stream._handle.onerror = (reason) => void (this.failure = reason)
  }

  /** Lends an engine that is at the start of a stream. Loans may nest. */
  static lend<T>(raw: boolean, use: (engine: ZlibEngine) => T): T {
    const idle = ZlibEngine.idle[raw ? 'raw' : 'wrapped']
    const engine = idle.pop() ?? new ZlibEngine(raw)
    try {
      return use(engine)
    } finally {
      engine.failure = undefined
      engine.stream._handle.reset()
      idle.push(engine)
    }
  }

  /** Fills up to `room` bytes of `output`, or gives zlib's reason. With no input, a stream that is not whole fails. */
  write(input: Span | null, room: number): { taken: number; made: number } | string {
    const { _handle: handle, _writeState: left } = this.stream
    const span: Span = input ?? [this.output, 0, 0]
    handle.writeSync(input ? constants.Z_NO_FLUSH : constants.Z_FINISH, ...span, this.output, 0, room)
    return this.failure ?? { taken: span[2] - left[1], made: room - left[0] }
  }
}
