meta:
  id: fat
  title: FAT file system
  file-extension: [img, ima, vfat]
  license: MIT
  endian: le
  encoding: UTF-8
  -probe: '^[\xeb\xe9].{10}\0[\x02\x04\x08\x10].{3}[\x01\x02].{4}[\xf0\xf8-\xff]'
seq:
  - { id: jump, size: 3 }
  - { id: formatter, type: str, size: 8, pad-right: 32 }
  - { id: sector_size, type: u2, valid: { any-of: [512, 1024, 2048, 4096] } }
  - { id: sectors_per_cluster, type: u1, valid: { any-of: [1, 2, 4, 8, 16, 32, 64, 128] } }
  - { id: reserved_sectors, type: u2, valid: { min: 1 } }
  - { id: fat_count, type: u1, valid: { any-of: [1, 2] } }
  - { id: root_entry_count, type: u2 }
  - { id: short_sector_count, type: u2 }
  - { id: media, type: u1 }
  - { id: short_fat_sectors, type: u2 }
  - { id: sectors_per_track, type: u2 }
  - { id: heads, type: u2 }
  - { id: hidden_sectors, type: u4 }
  - { id: long_sector_count, type: u4 }
  - { id: fat32, type: fat32, if: short_fat_sectors == 0 }
  - { id: drive, type: u1 }
  - { id: flags, type: u1 }
  - { id: extension_mark, type: u1 }
  - { id: serial_number, type: u4, if: extension_mark == 0x28 or extension_mark == 0x29 }
  - { id: label, type: str, size: 11, pad-right: 32, if: extension_mark == 0x29 }
  - { id: kind, type: str, size: 8, pad-right: 32, if: extension_mark == 0x29 }
instances:
  fat_size: { value: '(short_fat_sectors == 0 ? fat32.fat_sectors : short_fat_sectors) * sector_size' }
  is_volume: { value: _io.size > reserved_sectors * sector_size, doc: False for a boot sector on its own. }
  fats: { pos: reserved_sectors * sector_size, size: fat_size, repeat: expr, repeat-expr: fat_count, if: is_volume }
  root:
    pos: >-
      reserved_sectors * sector_size + fat_count * fat_size
      + (short_fat_sectors == 0 ? (fat32.root_cluster - 2) * sectors_per_cluster * sector_size : 0)
    type: entry
    repeat: expr
    repeat-expr: 'short_fat_sectors == 0 ? sectors_per_cluster * sector_size / 32 : root_entry_count'
    if: is_volume
    doc: In FAT32, only its first cluster.
types:
  fat32:
    seq:
      - { id: fat_sectors, type: u4 }
      - { id: flags, type: u2 }
      - { id: version, type: u2 }
      - { id: root_cluster, type: u4 }
      - { id: info_sector, type: u2 }
      - { id: backup_sector, type: u2 }
      - { id: reserved, size: 12 }
  entry:
    to-string: name
    seq:
      - { id: name, type: strz, encoding: ASCII, size: 11, doc: Eight characters and three of the extension. 0xE5 first marks a deleted file. }
      - { id: attributes, type: u1, doc: '15 marks a piece of a long name, to which the other fields do not apply.' }
      - { id: letter_case, type: u1 }
      - { id: created_centiseconds, type: u1 }
      - { id: created_time, type: u2 }
      - { id: created_date, type: u2 }
      - { id: accessed_date, type: u2 }
      - { id: cluster_high, type: u2 }
      - { id: modified_time, type: u2 }
      - { id: modified_date, type: u2 }
      - { id: cluster_low, type: u2 }
      - { id: size, type: u4 }
