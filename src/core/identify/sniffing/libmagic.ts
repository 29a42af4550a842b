import wasmUrl from 'wasmagic/dist/libmagic-wrapper.wasm?url&inline'
import instantiate from 'wasmagic/dist/libmagic-wrapper.js'

/** The parts of wasmagic's Emscripten module that we call. */
interface MagicModule {
  HEAPU8: Uint8Array
  _malloc(size: number): number
  _free(pointer: number): void
  ccall(name: string, result: 'string', types: string[], args: unknown[]): string
}

const questions = { description: 0, mime: 0x10, extensions: 0x1000000 }
/** Raw output, and no checks of compressed contents, OS/2 applications, ELF details or SIMH tapes. */
const baseFlags = 0x100 | 0x1000 | 0x8000 | 0x10000 | 0x800000

export type AskLibmagic = (question: keyof typeof questions, bytes: Uint8Array) => string

/**
 * wasmagic fixes the flags when it loads, and each instance holds its own 20 MiB of rules. To put three kinds of
 * question to one instance, we set the flags in libmagic's state, where they follow an error code of -1.
 */
function findFlags(heap: Int32Array): number {
  let index = heap.lastIndexOf(baseFlags)
  while (index > 0 && heap[index - 1] !== -1) index = heap.lastIndexOf(baseFlags, index - 1)
  if (index <= 0) throw new Error('This build of wasmagic keeps its flags in an unknown place.')
  return index
}

async function load(): Promise<AskLibmagic> {
  const wasmBinary = Buffer.from(wasmUrl.slice(wasmUrl.indexOf(',') + 1), 'base64')
  const magic = await (instantiate as (options: object) => Promise<MagicModule>)({ wasmBinary })
  const failure = magic.ccall(
    'magic_wrapper_load',
    'string',
    ['number', 'string'],
    [baseFlags, '/magic/magic.mgc'],
  )
  if (failure) throw new Error(`libmagic did not load: ${failure}`)
  const heapWords = (): Int32Array => new Int32Array(magic.HEAPU8.buffer)
  const flagsIndex = findFlags(heapWords())
  return (question, bytes) => {
    const pointer = magic._malloc(bytes.length)
    magic.HEAPU8.set(bytes, pointer)
    heapWords()[flagsIndex] = baseFlags | questions[question]
    try {
      const answer = magic.ccall(
        'magic_wrapper_detect',
        'string',
        ['number', 'number'],
        [pointer, bytes.length],
      )
      magic._free(pointer)
      return answer.startsWith('ERROR') ? '' : answer
    } catch {
      // A trap in the C code leaves its heap in doubt.
      instance = undefined
      return ''
    }
  }
}

let instance: Promise<AskLibmagic> | undefined

export const loadLibmagic = (): Promise<AskLibmagic> => (instance ??= load())
