meta:
  id: iso9660
  title: ISO 9660 disc image
  file-extension: iso
  license: MIT
  endian: le
  encoding: UTF-8
  -probe: '^.{32768}[\0-\x03]CD001[\x01\x02]'
doc: Most numbers are stored twice, the second time with the highest byte first.
seq:
  - { id: system_area, size: 32768 }
  - { id: descriptors, type: descriptor, size: 2048, repeat: until, repeat-until: _.kind == kind::end }
types:
  descriptor:
    seq:
      - { id: kind, type: u1, enum: kind }
      - { id: magic, contents: CD001 }
      - { id: version, type: u1 }
      - { id: volume, type: volume, if: kind == kind::primary }
  volume:
    seq:
      - { id: unused, size: 1 }
      - { id: system, type: str, size: 32, pad-right: 32 }
      - { id: label, type: str, size: 32, pad-right: 32 }
      - { id: reserved, size: 8 }
      - { id: block_count, type: u4 }
      - { id: block_count_be, type: u4be }
      - { id: escapes, size: 32 }
      - { id: set_size, type: u2 }
      - { id: set_size_be, type: u2be }
      - { id: number, type: u2 }
      - { id: number_be, type: u2be }
      - { id: block_size, type: u2 }
      - { id: block_size_be, type: u2be }
      - { id: path_table_size, type: u4 }
      - { id: path_table_size_be, type: u4be }
      - { id: path_table, type: u4 }
      - { id: spare_path_table, type: u4 }
      - { id: path_table_be, type: u4be }
      - { id: spare_path_table_be, type: u4be }
      - { id: root, type: 'record(block_size, true)', size: 34 }
      - { id: volume_set, type: str, size: 128, pad-right: 32 }
      - { id: publisher, type: str, size: 128, pad-right: 32 }
      - { id: preparer, type: str, size: 128, pad-right: 32 }
      - { id: application, type: str, size: 128, pad-right: 32 }
      - { id: copyright_file, type: str, size: 37, pad-right: 32 }
      - { id: abstract_file, type: str, size: 37, pad-right: 32 }
      - { id: bibliography_file, type: str, size: 37, pad-right: 32 }
      - { id: created, type: str, size: 16, pad-right: 32 }
      - { id: created_zone, type: s1 }
      - { id: modified, type: str, size: 16, pad-right: 32 }
      - { id: modified_zone, type: s1 }
  folder:
    params:
      - { id: block_size, type: u2 }
    seq:
      - { id: slots, type: slot(block_size), repeat: eos }
  slot:
    params:
      - { id: block_size, type: u2 }
    seq:
      - { id: record, type: 'record(block_size, false)', size: size, if: size > 0 }
      - { id: padding, size: '[2048 - _io.pos % 2048, _io.size - _io.pos].min', if: size == 0, doc: No record crosses into the next sector. }
    instances:
      size: { pos: _io.pos, type: u1 }
  record:
    to-string: name
    params:
      - { id: block_size, type: u2 }
      - { id: is_root, type: bool }
    seq:
      - { id: record_size, type: u1 }
      - { id: attribute_blocks, type: u1 }
      - { id: block, type: u4 }
      - { id: block_be, type: u4be }
      - { id: size, type: u4 }
      - { id: size_be, type: u4be }
      - { id: recorded, size: 7, doc: 'Years since 1900, month, day, hour, minute, second, and zone in quarter hours.' }
      - { id: flags, type: u1 }
      - { id: unit_size, type: u1 }
      - { id: gap_size, type: u1 }
      - { id: volume, type: u2 }
      - { id: volume_be, type: u2be }
      - { id: name_size, type: u1 }
      - { id: name, type: str, size: 'is_root ? 1 : name_size', doc: The byte 0 is this folder and 1 its parent. }
      - { id: system_use, size-eos: true }
    instances:
      folder:
        io: _root._io
        pos: (block + attribute_blocks) * block_size
        size: size
        type: folder(block_size)
        if: is_root or (flags & 2 != 0 and name != "\0" and name != "\1" and name != "")
      data: { io: _root._io, pos: (block + attribute_blocks) * block_size, size: size, if: flags & 2 == 0 and size > 0 }
enums:
  kind:
    0: boot
    1: primary
    2: supplementary
    3: partition
    255: end
