import { execFileSync } from 'node:child_process'
import { appendFileSync, existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { parse } from 'yaml'
import { Content } from '@core/bytes/content'
import { openFile } from '@core/files/open-file'
import { fieldPage } from '@core/structure/tree/tree'
import { templateParser } from '@core/templates/library'
import { seededRandom } from '../test/support/random'
import { runCommandLine, runNode } from './command-line'
import { GiB, median, MiB, race, type Bench, type Suite } from './harness'

const gallery = resolve(process.env.BYTESCOPE_CORPUS ?? '../shared/corpus', 'kaitai/gallery')
const template = join(gallery, 'network/pcap.ksy')
const packetsInBlock = 5000
const walked = 1_000_000

/** Ethernet and IPv4, with TCP and UDP in turn, and up to 200 bytes of payload. */
function packetBlock(): Buffer {
  const random = seededRandom(1)
  const packets = Array.from({ length: packetsInBlock }, (_, index) => {
    const isTcp = index % 2 === 0
    const size = 34 + (isTcp ? 20 : 8) + (random.bytes(1)[0] % 201)
    const frame = Buffer.from(random.bytes(size))
    frame.set([8, 0, 0x45], 12)
    frame.writeUInt16BE(size - 14, 16)
    frame[23] = isTcp ? 6 : 17
    if (isTcp) frame[46] = 0x50
    else frame.writeUInt16BE(size - 34, 38)
    return [Buffer.from(Uint32Array.of(index, 0, size, size).buffer), frame]
  })
  return Buffer.concat(packets.flat())
}

function writeCapture(path: string, block: Buffer, blocks: number): string {
  writeFileSync(path, Buffer.from('d4c3b2a1020004000000000000000000ffff000001000000', 'hex'))
  for (let count = 0; count < blocks; count++) appendFileSync(path, block)
  return path
}

async function firstPage(bench: Bench, block: Buffer): Promise<void> {
  const parser = await templateParser({ file: template }, [gallery])
  const pageOf = async (size: number): Promise<() => Promise<void>> => {
    const path = writeCapture(join(bench.folder, `${size}.pcap`), block, Math.ceil(size / block.length))
    const { content } = await openFile(path)
    return async () => {
      // A content of its own has a tree of its own, so that no round finds the last one's.
      const parsed = { source: new Content(content.tree), parser }
      await fieldPage(parsed, { path: [], start: 0, count: 100 })
      const { fields } = await fieldPage(parsed, { path: [2], start: 0, count: 100 })
      if (fields.length !== 100) throw new Error('The first page does not have 100 packets.')
    }
  }
  const [ours, reference] = await race([await pageOf(GiB), await pageOf(MiB)], 101)
  const name = 'The first page of a 1 GiB capture, with the pcap template'
  bench.report({ name, ours, reference, against: '1 MiB', unit: 'ms', atMost: { ratio: 1.2 } })
}

const peerCompiler = `
  const { readFileSync, writeFileSync } = require('node:fs')
  const specs = JSON.parse(readFileSync('specs.json', 'utf8'))
  const importer = { importYaml: async (name) => specs[name.split('/').pop()] }
  require('kaitai-struct-compiler').compile('javascript', specs.pcap, importer, false).then((files) => {
    for (const [name, text] of Object.entries(files)) writeFileSync(name, text)
  })`

const peerWalker = `
  const { KaitaiStream } = require('kaitai-struct')
  const bytes = require('node:fs').readFileSync(process.argv[2])
  console.log(new (require('./Pcap').Pcap)(new KaitaiStream(bytes)).packets.length)`

/** Kaitai's compiler is under the GPL, so it is only ever installed here, in the suite's temporary folder. */
async function installPeer(folder: string): Promise<string> {
  mkdirSync(folder)
  const { text, imports } = await templateParser({ file: template }, [gallery])
  const specs = [text, ...imports.map((imported) => imported.text)].map(
    (text) => parse(text) as { meta: { id: string } },
  )
  writeFileSync(
    join(folder, 'specs.json'),
    JSON.stringify(Object.fromEntries(specs.map((spec) => [spec.meta.id, spec]))),
  )
  writeFileSync(join(folder, 'package.json'), '{}')
  writeFileSync(join(folder, 'walk.js'), peerWalker)
  const options = { cwd: folder, stdio: 'pipe' } as const
  execFileSync(
    'npm',
    ['install', '--ignore-scripts', 'kaitai-struct-compiler@0.11.0', 'kaitai-struct@0.11.0'],
    options,
  )
  execFileSync(process.execPath, ['-e', peerCompiler], options)
  return join(folder, 'walk.js')
}

async function wholeWalk(bench: Bench, block: Buffer): Promise<void> {
  const capture = writeCapture(join(bench.folder, 'walk.pcap'), block, walked / packetsInBlock)
  const walker = await installPeer(join(bench.folder, 'peer'))
  const options = [capture, '--template', template, '--template-path', gallery]
  const runPeer = (): number => {
    const { output, peakMiB } = runNode(['--max-old-space-size=16000', walker, capture], 'pipe')
    if (Number(output) !== walked) throw new Error(`The peer found ${output.trim()} packets.`)
    return peakMiB
  }
  if (Number(runCommandLine(['query', ...options, 'packets.size'], 'pipe').output) !== walked)
    throw new Error('The template does not find every packet.')
  const peaks: number[][] = [[], []]
  // `inspect` reads every field of every layer, as the peer does.
  const times = await race(
    [() => peaks[0].push(runCommandLine(['inspect', ...options]).peakMiB), () => peaks[1].push(runPeer())],
    1,
  )
  const [name, against] = ['Walk a million packets, whole command', "Kaitai 0.11's JavaScript"]
  bench.report({ name, ours: times[0], reference: times[1], against, unit: 'ms', atMost: { ratio: 1.5 } })
  const [ours, reference] = peaks.map(median)
  bench.report({ name: 'Its peak memory', ours, reference, against, unit: 'MiB', atMost: { ratio: 0.2 } })
}

const suite: Suite = async (bench) => {
  if (!existsSync(template)) return bench.skip('Templates', "BYTESCOPE_CORPUS does not hold Kaitai's gallery")
  const block = packetBlock()
  await firstPage(bench, block)
  await wholeWalk(bench, block)
}

export default suite
