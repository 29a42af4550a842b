import { be16, be32, join, le16, le32, le64 } from './formats'

const octal = (value: number, length: number) => `${value.toString(8).padStart(length - 1, '0')}\0`

export function tarEntry(name: string, contents: Buffer | string, { type = '0', size = -1 } = {}) {
  const data = Buffer.from(contents)
  const header = Buffer.alloc(512)
  header.write(name)
  header.write(octal(0o644, 8) + octal(1000, 8).repeat(2) + octal(size < 0 ? data.length : size, 12), 100)
  header.write(`${octal(1_700_000_000, 12)}        ${type}`, 136)
  header.write('ustar\x0000user', 257)
  header.write(
    octal(
      header.reduce((sum, byte) => sum + byte),
      7,
    ),
    148,
  )
  return join(header, data, Buffer.alloc(-data.length & 511))
}

export const makeTar = (files: Record<string, Buffer | string>, ...more: Buffer[]) =>
  join(...Object.entries(files).map(([name, data]) => tarEntry(name, data)), ...more, Buffer.alloc(1024))

const filled = (length: number, ...parts: Parameters<typeof join>) => Buffer.concat([join(...parts)], length)

/** A 64-bit library that imports two functions, exports one, and has one resource. */
export function makePe(resource: Buffer | string = 'a resource') {
  const rva = 0x1000
  const resourceDirectory = (id: number, to: number) => join(le32(0, 0, 0), le16(0, 1), le32(id, to))
  const section = join(
    filled(40, le32(rva + 40, 0, 0, rva + 88, rva + 64)),
    ...Array(2).fill(join(le64(rva + 104), le32(7, 0x80000000), le64(0))),
    filled(16, 'KERNEL32.dll'),
    filled(16, le16(0), 'ExitProcess'),
    le32(0, 0, 0, rva + 172, 1, 1, 1, rva + 160, rva + 164, rva + 168),
    le32(rva + 0x800, rva + 178, 0),
    filled(20, 'a.dll\0greet'),
    resourceDirectory(10, 0x80000018),
    resourceDirectory(1, 0x80000030),
    resourceDirectory(1033, 72),
    le32(rva + 280, resource.length, 0, 0),
    resource,
  )
  const size = Math.ceil(section.length / 512) * 512
  const optional = join(
    le16(0x20b, 14),
    le32(0, size, 0, 0, rva),
    le64(0x180000000),
    le32(0x1000, 512, 6, 0, 6, 0, 0x4000, 512, 0),
    le16(3, 0x160),
    le64(0x100000, 0x1000, 0x100000, 0x1000),
    le32(0, 16, rva + 120, 72, rva, 40, rva + 192, 88 + resource.length),
  )
  const headers = join(
    filled(60, 'MZ'),
    le32(64),
    join('PE\0\0', le16(0x8664, 1), le32(1_700_000_000, 0, 0), le16(240, 0x2022)),
    filled(240, optional),
    join('.rdata\0\0', le32(size, rva, size, 512, 0, 0, 0, 0x40000040)),
  )
  return join(filled(512, headers), filled(size, section))
}

export function makeMachO(code: Buffer = Buffer.from('some code'), cpu = 0x100000c) {
  const [name, start] = [(text: string) => filled(16, text), 32 + 152 + 48 + 24]
  const end = start + code.length
  return join(
    le32(0xfeedfacf, cpu, 0, 2, 3, start - 32, 0x200085, 0),
    join(le32(0x19, 152), name('__TEXT'), le64(0, 0x4000, 0, end), le32(5, 5, 1, 0)),
    join(name('__text'), name('__TEXT'), le64(start, code.length), le32(start, 2, 0, 0, 0x80000400, 0, 0, 0)),
    filled(48, le32(0xc, 48, 24, 2, 0x10203, 0x10000), '/usr/lib/libc.dylib'),
    le32(2, 24, end, 1, end + 16, 8),
    code,
    join(le32(1), [0x0f, 1, 0, 0], le64(start), '\0_main\0\0'),
  )
}

export function makeFat(first: Buffer, second: Buffer) {
  const secondAt = 64 + Math.ceil(first.length / 16) * 16
  const entry = (slice: Buffer, offset: number) => be32(slice.readUInt32LE(4), 0, offset, slice.length, 4)
  return join(
    filled(secondAt, filled(64, be32(0xcafebabe, 2), entry(first, 64), entry(second, secondAt)), first),
    second,
  )
}

/** Every section's size takes two bytes. */
export function makeWasm(data: Buffer = Buffer.from('some data')) {
  const sized = (...parts: Parameters<typeof join>) => {
    const body = join(...parts)
    return join([0x80 | (body.length & 0x7f), body.length >> 7], body)
  }
  const sections: [number, ...Parameters<typeof join>][] = [
    [1, [1, 0x60, 1, 0x7f, 1, 0x7f]],
    [2, [1], '\x03env\x03log', [0, 0]],
    [3, [1, 0]],
    [5, [1, 0, 1]],
    [6, [1, 0x7f, 1, 0x41, 0x7b, 0x0b]],
    [7, [1], '\x04main', [0, 1]],
    [12, [1]],
    [10, [1, 6, 1, 2, 0x7e, 0x20, 0, 0x0b]],
    [0, '\x04name', [1, 8, 1, 1], '\x05hello'],
    [11, [1, 0, 0x41, 8, 0x0b], sized(data)],
  ]
  return join('\0asm', le32(1), ...sections.map(([id, ...body]) => join([id], sized(...body))))
}

/** One table of one row, whose blob of 1,000 to 8,000 bytes overflows. */
export function makeSqlite(blob: Buffer) {
  const varint = (value: number) => [0x80 | (value >> 7), value & 0x7f]
  const leaf = (cell: Buffer, before = Buffer.alloc(0)) =>
    join(
      filled(512 - cell.length, before, [13], be16(0, 1, 512 - cell.length), [0], be16(512 - cell.length)),
      cell,
    )
  const sql = 'CREATE TABLE t(name, data)'
  const schema = join([6, 23, 15, 15, 1, 13 + 2 * sql.length], 'tablett', [2], sql)
  const row = join([4, 23], varint(12 + 2 * blob.length), 'first', blob)
  const filling = 39 + ((row.length - 39) % 508)
  const local = filling <= 477 ? filling : 39
  const length = Math.ceil((row.length - local) / 508)
  const header = join(
    'SQLite format 3\0',
    be16(512),
    [1, 1, 0, 64, 32, 32],
    be32(1, 2 + length, 0, 0, 1, 4, 0, 0, 1),
  )
  return join(
    leaf(join([schema.length, 1], schema), join(filled(92, header), be32(1, 3_040_001))),
    leaf(join(varint(row.length), [1], row.subarray(0, local), be32(3))),
    ...Array.from({ length }, (_, index) =>
      filled(512, be32(index < length - 1 ? index + 4 : 0), row.subarray(local + 508 * index)),
    ),
  )
}

export function wordsOf(bytes: Buffer) {
  const whole = filled(Math.ceil(bytes.length / 4) * 4, bytes)
  let sum = 0
  for (let at = 0; at < whole.length; at += 4) sum += whole.readUInt32BE(at)
  return sum % 2 ** 32
}

/** `program` takes a multiple of 4 bytes. */
export function makeFont(program: Buffer = Buffer.alloc(4, 0x21)) {
  const tables = Object.entries({
    cmap: join(be16(0, 1, 3, 1), be32(12), be16(6, 12, 0, 65, 1, 1)),
    glyf: join(be16(1, 0, 0, 100, 100, 2, 0), [0x31, 0x33, 0x27, 100, 100, 100]),
    head: join(
      be32(0x10000, 0x18000, 0, 0x5f0f3cf5),
      be16(3, 1000),
      be32(0, 3_700_000_000, 0, 3_700_000_000),
      be16(0, 0, 100, 100, 0, 8, 2, 0, 0),
    ),
    hhea: join(filled(34, be16(1, 0, 800, 0, 0, 500)), be16(1)),
    hmtx: be16(500, 0, 0),
    loca: be16(0, 0, 10),
    maxp: filled(32, be16(1, 0, 2, 3, 1)),
    name: join(be16(0, 1, 18, 3, 1, 0x409, 1, 8, 0), '\0T\0i\0n\0y'),
    prep: program,
  })
  let end = 12 + 16 * tables.length
  const stored = tables.map(([, bytes]) => filled(Math.ceil(bytes.length / 4) * 4, bytes))
  const records = tables.map(([tag, bytes], index) =>
    join(tag, be32(wordsOf(bytes), (end += stored[index].length) - stored[index].length, bytes.length)),
  )
  const font = join(be16(1, 0, tables.length, 128, 3, 16), ...records, ...stored)
  font.writeUInt32BE((0xb1b0afba - wordsOf(font)) >>> 0, records[2].readUInt32BE(8) + 8)
  return font
}

function internetSum(...parts: Parameters<typeof join>) {
  const bytes = join(...parts, [0])
  let sum = 0
  for (let at = 0; at + 1 < bytes.length; at += 2) sum += bytes.readUInt16BE(at)
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16)
  return sum ^ 0xffff
}

/** An Ethernet frame of TCP over IPv4, or of UDP over IPv6 in a VLAN. */
export function makePacket(protocol: 'TCP' | 'UDP', payload: Buffer | string) {
  const isTcp = protocol === 'TCP'
  const addresses = isTcp
    ? join([192, 0, 2, 1, 192, 0, 2, 2])
    : be32(0x20010db8, 0, 0, 1, 0x20010db8, 0, 0, 2)
  const header = isTcp
    ? join(be16(40_000, 4000), be32(1, 2), be16(0x6018, 512, 0, 0, 0x204, 1460))
    : be16(40_000, 4000, 8 + payload.length, 0)
  const segment = join(header, payload)
  segment.writeUInt16BE(internetSum(addresses, be16(isTcp ? 6 : 17, segment.length), segment), isTcp ? 16 : 6)
  const ip = join(
    isTcp ? be16(0x4500, 20 + segment.length, 1, 0x4000, 0x4006, 0) : be16(0x6000, 0, segment.length, 0x1140),
    addresses,
  )
  if (isTcp) ip.writeUInt16BE(internetSum(ip), 10)
  return join(
    [2, 0, 0, 0, 0, 2, 2, 0, 0, 0, 0, 1],
    isTcp ? be16(0x800) : be16(0x8100, 7, 0x86dd),
    ip,
    segment,
  )
}

export const pcapRecord = (packet: Buffer) =>
  join(le32(1_700_000_000, 250, packet.length, packet.length), packet)

export const makePcap = (packets: Buffer[]) =>
  join(le32(0xa1b2c3d4, 0x40002, 0, 0, 65_535, 1), ...packets.map(pcapRecord))

export function makePcapng(packets: Buffer[]) {
  const block = (type: number, ...parts: Parameters<typeof join>) => {
    const body = join(...parts)
    const length = 12 + Math.ceil(body.length / 4) * 4
    return join(le32(type, length), filled(length - 12, body), le32(length))
  }
  return join(
    block(0x0a0d0d0a, le32(0x1a2b3c4d, 1, 0xffffffff, 0xffffffff)),
    block(1, le32(1, 65_535), le16(2, 4), 'eth0', le16(9, 1), le32(3, 0)),
    ...packets.map((packet) =>
      block(6, le32(0), le32(395, 3_487_918_330, packet.length, packet.length), packet),
    ),
  )
}
