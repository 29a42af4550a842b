meta:
  id: ole
  title: OLE compound file
  file-extension: [cfb, doc, xls, ppt, msi, msg]
  license: MIT
  endian: le
  encoding: UTF-8
  -probe: '^\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1'
doc: A small file system, as in older Office documents and in installers.
seq:
  - { id: magic, contents: [0xd0, 0xcf, 0x11, 0xe0, 0xa1, 0xb1, 0x1a, 0xe1] }
  - { id: class_id, size: 16 }
  - { id: minor_version, type: u2 }
  - { id: major_version, type: u2 }
  - { id: byte_order, type: u2 }
  - { id: sector_shift, type: u2, valid: { min: 7, max: 16 }, doc: A sector has 2 to this power bytes. }
  - { id: mini_sector_shift, type: u2 }
  - { id: reserved, size: 6 }
  - { id: directory_sector_count, type: u4 }
  - { id: fat_sector_count, type: u4 }
  - { id: first_directory_sector, type: u4 }
  - { id: transaction, type: u4 }
  - { id: mini_stream_limit, type: u4, doc: Smaller streams are kept in mini sectors. }
  - { id: first_mini_fat_sector, type: u4 }
  - { id: mini_fat_sector_count, type: u4 }
  - { id: first_difat_sector, type: u4 }
  - { id: difat_sector_count, type: u4 }
  - { id: fat_sectors, type: u4, repeat: expr, repeat-expr: 109 }
  - id: directory
    type: 'link(_index == 0 ? first_directory_sector : directory[_index - 1].next)'
    repeat: until
    repeat-until: not _.has_next or _index == 999
    doc: Followed for up to 1,000 sectors, and as far as the 109 FAT sectors above reach.
types:
  link:
    params:
      - { id: sector, type: u4 }
    instances:
      fat_index: { value: sector >> (_root.sector_shift - 2) }
      next:
        pos: ((_root.fat_sectors[fat_index] + 1) << _root.sector_shift) + sector * 4 % (1 << _root.sector_shift)
        type: u4
        if: fat_index < 109
      has_next: { value: fat_index < 109 and next < 0xfffffffa }
      entries:
        pos: (sector + 1) << _root.sector_shift
        type: entry
        repeat: expr
        repeat-expr: 1 << (_root.sector_shift - 7)
  entry:
    to-string: name
    seq:
      - { id: name, type: strz, encoding: UTF-16LE, size: 64 }
      - { id: name_size, type: u2 }
      - { id: kind, type: u1, enum: kind }
      - { id: is_black, type: u1 }
      - { id: left_sibling, type: s4 }
      - { id: right_sibling, type: s4 }
      - { id: child, type: s4 }
      - { id: class_id, size: 16 }
      - { id: state, type: u4 }
      - { id: created, type: u8 }
      - { id: modified, type: u8 }
      - { id: first_sector, type: u4 }
      - { id: size, type: u4 }
      - { id: size_high, type: u4, doc: Means nothing in version 3. }
enums:
  kind:
    0: unused
    1: storage
    2: stream
    5: root
