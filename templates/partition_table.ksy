meta:
  id: partition_table
  title: Partition table (MBR or GPT)
  file-extension: [img, mbr, gpt]
  license: MIT
  endian: le
  encoding: UTF-8
  -probe: '^(?=.{446}(.{16}){0,3}.{4}[^\0].{7}(?!\0{4})).{446}([\0\x80].{15}){4}\x55\xaa'
doc: Logical partitions within an extended one are not followed.
seq:
  - { id: boot_code, size: 440 }
  - { id: disk_id, type: u4 }
  - { id: reserved, type: u2 }
  - { id: first, type: slot }
  - { id: second, type: slot }
  - { id: third, type: slot }
  - { id: fourth, type: slot }
  - { id: magic, contents: [0x55, 0xaa] }
instances:
  is_protective: { value: first.kind == kind::gpt or second.kind == kind::gpt or third.kind == kind::gpt or fourth.kind == kind::gpt }
  mark_at_512: { pos: 512, type: u8be, enum: mark, if: is_protective and _io.size >= 520 }
  mark_at_4096: { pos: 4096, type: u8be, enum: mark, if: is_protective and mark_at_512 != mark::gpt and _io.size >= 4104 }
  sector_size: { value: 'mark_at_512 == mark::gpt ? 512 : 4096', if: mark_at_512 == mark::gpt or mark_at_4096 == mark::gpt }
  gpt: { pos: sector_size, type: gpt, if: mark_at_512 == mark::gpt or mark_at_4096 == mark::gpt }
types:
  slot:
    seq:
      - { id: status, type: u1, valid: { any-of: [0, 0x80] }, doc: 128 marks the partition to boot from. }
      - { id: first_chs, size: 3 }
      - { id: kind, type: u1, enum: kind }
      - { id: last_chs, size: 3 }
      - { id: first_sector, type: u4 }
      - { id: sector_count, type: u4 }
  gpt:
    seq:
      - { id: signature, type: str, size: 8, pad-right: 32 }
      - { id: revision, type: u4 }
      - { id: header_size, type: u4 }
      - { id: header_crc32, type: u4 }
      - { id: reserved, type: u4 }
      - { id: own_sector, type: u8 }
      - { id: backup_sector, type: u8 }
      - { id: first_usable_sector, type: u8 }
      - { id: last_usable_sector, type: u8 }
      - { id: disk_guid, size: 16 }
      - { id: table_sector, type: u8 }
      - { id: partition_count, type: u4 }
      - { id: entry_size, type: u4 }
      - { id: table_crc32, type: u4 }
    instances:
      partitions: { pos: table_sector * _root.sector_size, type: partition, size: entry_size, repeat: expr, repeat-expr: partition_count }
  partition:
    to-string: name
    seq:
      - { id: kind_guid, size: 16 }
      - { id: guid, size: 16 }
      - { id: first_sector, type: u8 }
      - { id: last_sector, type: u8 }
      - { id: attributes, type: u8 }
      - { id: name, type: strz, encoding: UTF-16LE, size: 72 }
enums:
  mark:
    0x4546492050415254: gpt
  kind:
    0: empty
    1: fat12
    4: small_fat16
    5: extended
    6: fat16
    7: ntfs_or_exfat
    0xb: fat32
    0xc: fat32_lba
    0xe: fat16_lba
    0xf: extended_lba
    0x82: linux_swap
    0x83: linux
    0x8e: linux_lvm
    0xa5: freebsd
    0xee: gpt
    0xef: efi_system
    0xfd: linux_raid
