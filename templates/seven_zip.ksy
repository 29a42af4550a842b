meta:
  id: seven_zip
  title: 7z archive
  file-extension: 7z
  license: MIT
  endian: le
  -probe: '^7z\xbc\xaf\x27\x1c'
seq:
  - { id: magic, contents: ['7z', 0xbc, 0xaf, 0x27, 0x1c] }
  - { id: major_version, type: u1 }
  - { id: minor_version, type: u1 }
  - { id: start_crc32, type: u4, doc: Of the next three fields. }
  - { id: packed_size, type: u8 }
  - { id: header_size, type: u8 }
  - { id: header_crc32, type: u4 }
  - { id: packed_streams, size: packed_size }
  - { id: header, type: header, size: header_size, if: header_size > 0 }
types:
  header:
    seq:
      - { id: kind, type: u1, enum: kind, doc: An encoded header says where among the packed streams the plain one is. }
      - { id: properties, size-eos: true }
enums:
  kind:
    1: plain
    0x17: encoded
