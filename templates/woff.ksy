meta:
  id: woff
  title: Web font (WOFF)
  file-extension: woff
  license: MIT
  endian: be
  encoding: UTF-8
  -probe: '^wOFF.{10}\0\0'
seq:
  - { id: magic, contents: wOFF }
  - { id: flavor, type: u4, enum: flavor }
  - { id: size, type: u4 }
  - { id: table_count, type: u2 }
  - { id: reserved, type: u2 }
  - { id: font_size, type: u4 }
  - { id: major_version, type: u2 }
  - { id: minor_version, type: u2 }
  - { id: metadata_offset, type: u4 }
  - { id: metadata_packed_size, type: u4 }
  - { id: metadata_size, type: u4 }
  - { id: private_offset, type: u4 }
  - { id: private_size, type: u4 }
  - { id: tables, type: table, repeat: expr, repeat-expr: table_count }
instances:
  metadata: { pos: metadata_offset, size: metadata_packed_size, if: metadata_packed_size > 0, doc: XML in a zlib stream. }
  private_data: { pos: private_offset, size: private_size, if: private_size > 0 }
types:
  table:
    to-string: tag
    seq:
      - { id: tag, type: str, size: 4, pad-right: 32 }
      - { id: offset, type: u4 }
      - { id: packed_size, type: u4 }
      - { id: size, type: u4 }
      - { id: checksum, type: u4 }
    instances:
      stored: { pos: offset, size: packed_size, if: packed_size >= size }
      inflated: { pos: offset, size: packed_size, process: zlib, if: packed_size < size }
enums:
  flavor:
    0x10000: truetype
    0x4f54544f: cff
    0x74727565: apple_truetype
