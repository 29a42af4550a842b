import { spawnSync, type SpawnSyncReturns } from 'node:child_process'
import { createHash } from 'node:crypto'
import { readFileSync, truncateSync } from 'node:fs'
import { runInNewContext } from 'node:vm'

/** What another program makes of a file: a digest of its contents, or the complaint with which it refuses it. */
export type Reading = { contents: string } | { refusal: string }
export type Reader = (path: string) => Reading

const timeout = 20_000

const digest = (data: Buffer | string): string => createHash('sha1').update(data).digest('hex')

function launch(command: string, args: string[]): SpawnSyncReturns<Buffer> {
  const result = spawnSync(command, args, { maxBuffer: 2 ** 28, timeout })
  if (result.error && 'code' in result.error && result.error.code === 'ENOENT')
    throw new Error(`The damage matrix needs ${command}.`)
  return result
}

/** Runs a tool whose output is the contents. `accepted` lists the statuses at which it read the file. */
function run(command: string, args: string[], accepted = [0]): Reading {
  const { status, stdout, stderr } = launch(command, args)
  if (status !== null && accepted.includes(status)) return { contents: digest(stdout) }
  const words = String(stderr.length > 0 ? stderr : stdout.subarray(-200))
  return { refusal: `${command}: ${words.trim().split('\n').at(-1)}` }
}

const python =
  (...lines: string[]): Reader =>
  (path) =>
    run('python3', ['-ISW', 'ignore', '-c', ['import sys', ...lines].join('\n'), path])

const pythonAudio = (module: string): Reader =>
  python(
    `import ${module}`,
    `sound = ${module}.open(sys.argv[1])`,
    'frames = sound.readframes(sound.getnframes())',
    'assert len(frames) == sound.getnframes() * sound.getnchannels() * sound.getsampwidth(), "frames are missing"',
    'print(sound.getparams(), frames.hex())',
  )

/** For a tool that ends with status 0 whatever it finds: `sound` must match what it prints. */
function saying(sound: RegExp, command: string, args: string[]): Reading {
  const { status, stdout, stderr } = launch(command, args)
  return status === 0 && sound.test(String(stdout))
    ? { contents: digest(stdout) }
    : { refusal: `${command}: ${`${stderr}${stdout}`.slice(0, 200).replace(/\s+/g, ' ')}` }
}

const imageMagick: Reader = (path) => run('identify', ['-regard-warnings', '-format', '%w %h %#\n', path])

/** On some damaged text it never ends. A limit on processor time holds on a busy machine too. */
const admesh = 'ulimit -t 1; exec admesh --no-check --write-ascii-stl="$1.txt" "$1"'

/** Its report has the time taken, which is no part of the contents. */
const assimp = 'ulimit -t 2; assimp info "$1" --raw | grep -E "^(Faces|Vertices|M..imum point|ERROR)"'

export const readers = {
  imageMagick,

  png(path) {
    const { status, stdout } = spawnSync('pngcheck', [path], { encoding: 'utf8', timeout })
    // Viewers ignore what follows IEND, and pngcheck gets there only if all before is sound.
    const isSound = status === 0 || stdout.includes('additional data after IEND')
    return isSound ? imageMagick(path) : { refusal: `pngcheck: ${stdout.split('\n')[0]}` }
  },

  stl(path) {
    // admesh refuses bytes after the counted triangles, which repair warns of but never drops.
    const bytes = readFileSync(path)
    const counted = bytes.length < 84 ? Infinity : 84 + 50 * bytes.readUInt32LE(80)
    if (counted < bytes.length) truncateSync(path, counted)
    const { status, stderr } = spawnSync('sh', ['-c', admesh, 'sh', path], { timeout })
    if (status !== 0 || /wrong|unable/i.test(String(stderr)))
      return { refusal: `admesh: ${String(stderr).trim()}` }
    return { contents: digest(String(readFileSync(`${path}.txt`, 'latin1').match(/vertex.*/g))) }
  },

  // Its status for a warning, such as corrupt data, is 2.
  jpeg: (path) => run('djpeg', [path]),
  // Status 1 is a warning after which all was extracted.
  zip: (path) => run('unzip', ['-p', '-P', '', path], [0, 1]),
  // Status 2 is a warning of trailing bytes.
  gzip: (path) => run('gzip', ['-dc', path], [0, 2]),
  tar: (path) => run('tar', ['-xvOf', path]),
  elf: (path) => run('readelf', ['-hlS', '-x', '.text', path]),
  xz: (path) => run('xz', ['-dc', '--single-stream', path]),
  bzip2: (path) => run('bzip2', ['-dc', path]),
  zstd: (path) => run('zstd', ['-dcq', path]),
  zlib: python('import zlib', 'print(zlib.decompress(open(sys.argv[1], "rb").read()))'),
  flac: (path) => run('flac', ['-dcs', path]),
  mp3: (path) => run('lame', ['--quiet', '--decode', '-t', path, '-']),
  // Status 1 is a warning.
  matroska: (path) => run('mkvinfo', ['--all', '--checksum', path], [0, 1]),
  // Status 3 is a warning after which the file was written.
  pdf: (path) => run('qpdf', ['--qdf', '--static-id', '--no-original-object-ids', path, '-'], [0, 3]),
  pe: (path) => run('objdump', ['-xs', path]),
  machO: (path) => run('llvm-objdump', ['-hs', path]),
  sqlite: (path) => saying(/^ok\n/, 'sqlite3', ['-readonly', path, 'pragma integrity_check', '.dump']),
  font: (path) => run('fc-scan', [path]),
  pcap: (path) => run('tcpdump', ['-nxxr', path]),
  model: (path) => saying(/Faces: +[1-9]/, 'sh', ['-c', assimp, 'sh', path]),

  wasm(path) {
    const bytes = readFileSync(path)
    const isValid = runInNewContext('WebAssembly.validate(bytes)', { bytes })
    return isValid ? { contents: digest(bytes) } : { refusal: 'V8: the module is not valid' }
  },

  ogg(path) {
    const pages = run('ogginfo', [path])
    return 'refusal' in pages ? pages : run('oggdec', ['-QR', '-o', '-', path])
  },

  wav: pythonAudio('wave'),
  au: pythonAudio('sunau'),

  /** The chunks alone: no frame is decoded. */
  avi: python(
    'from chunk import Chunk',
    'def walk(parent):',
    '  while True:',
    '    try: chunk = Chunk(parent, bigendian=False)',
    '    except EOFError: return',
    '    if chunk.getname() in (b"RIFF", b"LIST"): print(chunk.read(4)); walk(chunk)',
    '    else: data = chunk.read(); assert len(data) == chunk.getsize(), "a chunk is cut"; print(chunk.getname(), data)',
    '    if chunk.getname() == b"RIFF": return',
    '    chunk.close()',
    'walk(open(sys.argv[1], "rb"))',
  ),
} satisfies Record<string, Reader>
