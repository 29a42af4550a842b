meta:
  id: rar
  title: RAR archive
  file-extension: [rar, cbr]
  license: MIT
  endian: le
  encoding: UTF-8
  -probe: '^Rar!\x1a\x07(\0|\x01\0)'
doc: The headers of versions 1.5 to 5. Those that are encrypted are left over.
seq:
  - { id: magic, contents: ['Rar!', 0x1a, 7] }
  - { id: generation, type: u1, enum: generation }
  - { id: zero, type: u1, if: generation == generation::rar5 }
  - id: old_blocks
    type: old_block
    repeat: until
    repeat-until: _io.eof or _.kind == old_kind::end or (_.kind == old_kind::archive and _.flags & 0x80 != 0)
    if: generation == generation::rar4
  - id: blocks
    type: block
    repeat: until
    repeat-until: _.header.kind == kind::end or _.header.kind == kind::encryption
    if: generation == generation::rar5
types:
  old_block:
    seq:
      - { id: crc, type: u2 }
      - { id: kind, type: u1, enum: old_kind }
      - { id: flags, type: u2 }
      - { id: header_size, type: u2 }
      - { id: file, type: old_file, size: header_size - 7, if: is_file }
      - { id: data_size, type: u4, if: has_data }
      - { id: header, size: 'header_size - (has_data ? 11 : 7)', if: not is_file }
      - { id: data, size: 'is_file ? file.packed_size + (flags & 0x100 != 0 ? file.packed_size_high << 32 : 0) : data_size', if: is_file or has_data }
    instances:
      is_file: { value: kind == old_kind::file or kind == old_kind::service }
      has_data: { value: not is_file and flags & 0x8000 != 0 }
  old_file:
    to-string: name
    seq:
      - { id: packed_size, type: u4 }
      - { id: size, type: u4 }
      - { id: system, type: u1, enum: system }
      - { id: crc32, type: u4 }
      - { id: dos_time, type: u4 }
      - { id: version_needed, type: u1 }
      - { id: method, type: u1, enum: method }
      - { id: name_size, type: u2 }
      - { id: attributes, type: u4 }
      - { id: packed_size_high, type: u4, if: _parent.flags & 0x100 != 0 }
      - { id: size_high, type: u4, if: _parent.flags & 0x100 != 0 }
      - { id: name, type: strz, size: name_size }
  block:
    seq:
      - { id: crc32, type: u4 }
      - { id: header_size, type: varint }
      - { id: header, type: header, size: header_size.value }
      - { id: data, size: header.data_size.value, if: header.flags.value & 2 != 0 }
  header:
    seq:
      - { id: kind_number, type: varint }
      - { id: flags, type: varint }
      - { id: extra_size, type: varint, if: flags.value & 1 != 0 }
      - { id: data_size, type: varint, if: flags.value & 2 != 0 }
      - { id: file, type: file, if: kind == kind::file or kind == kind::service }
      - { id: rest, size-eos: true }
    instances:
      kind: { value: kind_number.value, enum: kind }
  file:
    to-string: name
    seq:
      - { id: flags, type: varint }
      - { id: size, type: varint }
      - { id: attributes, type: varint }
      - { id: modified, type: u4, if: flags.value & 2 != 0 }
      - { id: crc32, type: u4, if: flags.value & 4 != 0 }
      - { id: compression, type: varint }
      - { id: system, type: varint }
      - { id: name_size, type: varint }
      - { id: name, type: str, size: name_size.value }
  varint:
    doc: Seven bits a byte, the lowest first.
    to-string: value.to_s
    seq:
      - { id: bytes, type: u1, repeat: until, repeat-until: _ < 128 or _index == 9 }
    instances:
      value:
        value: >-
          (bytes[0] & 127)
          + (bytes.size > 1 ? (bytes[1] & 127) << 7 : 0)
          + (bytes.size > 2 ? (bytes[2] & 127) << 14 : 0)
          + (bytes.size > 3 ? (bytes[3] & 127) << 21 : 0)
          + (bytes.size > 4 ? (bytes[4] & 127) << 28 : 0)
          + (bytes.size > 5 ? (bytes[5] & 127) << 35 : 0)
          + (bytes.size > 6 ? (bytes[6] & 127) << 42 : 0)
          + (bytes.size > 7 ? (bytes[7] & 127) << 49 : 0)
          + (bytes.size > 8 ? (bytes[8] & 127) << 56 : 0)
          + (bytes.size > 9 ? (bytes[9] & 127) << 63 : 0)
enums:
  generation:
    0: rar4
    1: rar5
  old_kind:
    0x73: archive
    0x74: file
    0x75: comment
    0x76: authenticity
    0x77: subblock
    0x78: recovery
    0x79: signature
    0x7a: service
    0x7b: end
  kind:
    1: archive
    2: file
    3: service
    4: encryption
    5: end
  system:
    0: dos
    1: os2
    2: windows
    3: unix
    4: mac_os
    5: beos
  method:
    0x30: stored
    0x31: fastest
    0x32: fast
    0x33: normal
    0x34: good
    0x35: best
