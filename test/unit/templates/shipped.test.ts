import { readdirSync, readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { runTool } from '../../support/inspecting'
import { seededRandom } from '../../support/random'
import { matchedIds, shippedFor } from '../../support/templates'
import { hasTool, scratch } from '../../support/unit'

/** A template, a file's name, the tool and commands that make it, and what the template must say of it. */
type Row = [id: string, name: string, tool: string, script: string, query: string, expected: unknown]

const picture = (format: string, options = '') =>
  `mogrify -format ${format} -resize '37x21!' ${options} p.png`
const cpio = (format: string) => `echo note | cpio -o --quiet -H ${format} > a.cpio`
const messages = (order: string) =>
  `printf 'msgid "one"\\nmsgstr "eins"\\n' | msgfmt --endianness=${order} -o a.mo -`
const partitions = (table: string) => `truncate -s 2M disk; printf '${table}' | sfdisk -q disk`

// prettier-ignore
const rows: Row[] = [
  ['tga', 'p.tga', 'mogrify', picture('tga', '-compress none'), '[width, height]', [37, 21]],
  ['tga', 'p.tga', 'mogrify', picture('tga', '-compress rle -type palette'), '[width, height]', [37, 21]],
  ['pcx', 'p.pcx', 'mogrify', picture('pcx'), '[width, height]', [37, 21]],
  ['dds', 'p.dds', 'mogrify', picture('dds', '-define dds:compression=dxt1'), 'f"{width} {height} {pixel_format.codec}"', '37 21 DXT1'],
  ['netpbm', 'p.ppm', 'mogrify', picture('ppm', '-depth 16 -set comment 99'), '[width.value, maximum.value, pixels.size]', [37, 65_535, 37 * 21 * 6]],
  ['netpbm', 'p.pbm', 'mogrify', picture('pbm'), '[height.value, pixels.size]', [21, 5 * 21]],
  ['jp2', 'p.jp2', 'mogrify', picture('jp2'), '[boxes[1].body.boxes[0].body.height, boxes.last.body.codestream.image.right]', [21, 37]],
  ['j2k', 'p.j2k', 'mogrify', picture('j2k'), '[image.right, image.bottom]', [37, 21]],
  ['ar', 'a', 'ar', 'ar rc a note p.png', '[members[0].data.to_s("ASCII"), members[1].name]', ['hello', 'p.png/']],
  ['cpio', 'a.cpio', 'cpio', cpio('newc'), '[members[0].name, members[0].data.to_s("ASCII")]', ['note', 'hello']],
  ['cpio', 'a.cpio', 'cpio', cpio('odc'), '[members[0].name, members[0].data.to_s("ASCII")]', ['note', 'hello']],
  ['cpio_binary', 'a.cpio', 'cpio', cpio('bin'), '[members[0].name, members[0].data.to_s("ASCII")]', ['note', 'hello']],
  ['seven_zip', 'a.7z', '7zr', '7zr a -m0=Copy -mhc=off a.7z note', 'packed_streams.to_s("ASCII")', 'hello'],
  ['iso9660', 'disc', 'genisoimage', 'mkdir -p d/sub; cp note d/sub; for n in $(seq 60); do : > d/z$n; done; genisoimage -quiet -R -J -o disc d',
    'descriptors[0].volume.root.folder.slots[2].record.folder.slots[2].record.data.to_s("ASCII")', 'hello'],
  ['partition_table', 'disk', 'sfdisk', partitions('100,200,83\\n300,50,c,*\\n'), '[first.sector_count, second.first_sector, second.status]', [200, 300, 128]],
  ['partition_table', 'disk', 'sfdisk', partitions('label: gpt\\nstart=2048,size=99,name=Home\\n'), 'f"{gpt.partitions[0].name} {gpt.partitions[0].last_sector}"', 'Home 2146'],
  ['fat', 'disk', 'mkfs.fat', 'mkfs.fat -C -n SMALL disk 360', '[label, kind, root[0].name]', ['SMALL', 'FAT12', 'SMALL      ']],
  ['fat', 'disk', 'mkfs.fat', 'mkfs.fat -C -F 32 -n LARGE disk 34000', '[label, kind, root[0].name]', ['LARGE', 'FAT32', 'LARGE      ']],
  ['ext', 'disk', 'mke2fs', 'mke2fs -q -t ext4 -O ^has_journal -b 2048 -L Home disk 300', 'f"{superblock.label} {superblock.block_size} {superblock.block_count}"', 'Home 2048 300'],
  ['uimage', 'boot', 'mkimage', 'mkimage -A riscv -O linux -T kernel -C lzma -a 1000 -n Test -d note boot', 'architecture == architecture::riscv and compression == compression::lzma ? f"{name} {load_address} {size}" : ""', 'Test 4096 5'],
  ['device_tree', 'tree', 'dtc', `echo '/dts-v1/; /memreserve/ 16 32; / { cpu { speed = <7>; }; };' | dtc -o tree -O dtb`,
    'f"{reservations[0].size} {structure[0].children[0].name} {structure[0].children[0].children[0].property}"', '32 cpu speed'],
  ['gettext_mo', 'a.mo', 'msgfmt', messages('little'), '[catalogue.originals[0].text, catalogue.translations[0].text]', ['one', 'eins']],
  ['gettext_mo', 'a.mo', 'msgfmt', messages('big'), '[catalogue.originals[0].text, catalogue.translations[0].text]', ['one', 'eins']],
  ['der', 'a.der', 'openssl', 'openssl req -x509 -newkey ed25519 -nodes -keyout key -subj /CN=Test -outform der -out a.der 2>&1',
    'values[0].content.values[0].content.values[3].content.values[0].content.values[0].content.values[1].text', 'Test'],
]

describe('on what real tools make', () => {
  for (const [index, [id, name, tool, script, query, expected]] of rows.entries())
    it.skipIf(!hasTool(tool))(`${id}, row ${index}`, async () => {
      const files = scratch()
      files.file('p.png', readFileSync('samples/sample.png'))
      files.file('note', 'hello')
      runTool('sh', ['-ec', script], { cwd: files.folder })
      const parsed = await shippedFor(id, readFileSync(files.path(name)), name)
      expect(await parsed.value(query)).toEqual(expected)
    })
})

// Their makers are too large to install for a test.
// prettier-ignore
it.each([
  ['npy', 'a.npy', 'NumPy', '[header.substring(0, 15), data.size.to_s]', ["{'descr': '<i2'", '12']],
  ['java_class', 'a.class', 'javac 17', '[name, fields[1].name.text, major_version.to_s]', ['A', 'd', '61']],
  ['dex', 'a.dex', 'smali', '[classes[0].name, methods[0].name.text, fields[0].name.text]', ['LHi;', 'go', 'n']],
  ['uf2', 'a.uf2', 'the uf2 package', '[blocks[1].address, blocks[1].family]', [0x1100, 0xe48bff56]],
  ['safetensors', 'a.safetensors', '@ruvector/ruvllm', 'data.size', 2 * 3 * 4],
  ['gguf', 'a.gguf', '@huggingface/gguf, with a tensor added', '[settings[2].value.items[1].text, tensors[0].name.text]', ['bc', 'w']],
])('%s reads %s, made by %s', async (id, name, _maker, query, expected) => {
  const parsed = await shippedFor(id, readFileSync(`test/fixtures/templates/${name}`), name)
  expect(await parsed.value(query)).toEqual(expected)
})

describe('on the examples in specifications', () => {
  const read = (id: string, hex: string, name: string) => shippedFor(id, Buffer.from(hex, 'hex'), name)

  it('CBOR: {_ "a": 1, "b": [_ 2, 3]}, -1000 and 1.1', async () => {
    const parsed = await read('cbor', 'bf61610161629f0203ffff' + '3903e7' + 'fb3ff199999999999a', 'a.cbor')
    const query = '[items[0].open_items[3].open_items[1].integer, items[1].integer, items[2].float]'
    expect(await parsed.value(query)).toEqual([3, -1000, 1.1])
  })

  it('MessagePack: {"compact": true, "schema": 0}', async () => {
    const parsed = await read('msgpack', '82a7636f6d70616374c3a6736368656d6100', 'a.msgpack')
    expect(await parsed.value('items[0].items')).toMatchObject([
      { text: 'compact' },
      { truth: true },
      { text: 'schema' },
      { small_number: 0 },
    ])
  })

  it('protobuf: 150 and "testing"', async () => {
    const parsed = await read('protobuf', '089601120774657374696e67', 'a.pb')
    expect(await parsed.value('[fields[0].integer.value, fields[1].number, fields[1].bytes.size]')).toEqual([
      150, 2, 7,
    ])
  })
})

describe('matching', () => {
  it('applies none to a file that only starts alike', async () => {
    const bootSector = Buffer.alloc(512).fill('55aa', 510, 512, 'hex')
    const fatMachO = Buffer.from('cafebabe0000000201000007', 'hex')
    const texts = [
      'DDS is a format',
      '070701,070702\n',
      'MThd starts it',
      'P1 is urgent',
      'GGUF files',
      'dex\n',
    ]
    for (const bytes of [bootSector, fatMachO, Buffer.alloc(40_000), seededRandom(1).bytes(40_000), ...texts])
      expect((await matchedIds(bytes))[0]).toBe('')
  })

  it('only offers a template whose extension alone fits', async () => {
    expect(await matchedIds('-----BEGIN CERTIFICATE-----', 'a.CRT')).toEqual(['', 'der'])
    expect(await matchedIds('Some text', 'a.img')).toEqual(['', 'ext,fat,partition_table'])
  })

  it('needs a probe in each template that has a signature', () => {
    const without = readdirSync('templates').filter(
      (name) => !/^ {2}-probe: '\^.*'$/m.test(readFileSync(`templates/${name}`, 'utf8')),
    )
    expect(without).toEqual(['cbor.ksy', 'der.ksy', 'msgpack.ksy', 'protobuf.ksy'])
  })
})
