meta:
  id: ext
  title: ext2, ext3 or ext4 file system
  file-extension: [img, ext2, ext3, ext4]
  license: MIT
  endian: le
  encoding: UTF-8
  -probe: '^.{1048}[\0-\x06]\0\0\0.{28}\x53\xef'
seq:
  - { id: boot_area, size: 1024 }
  - { id: superblock, type: superblock, size: 1024 }
types:
  superblock:
    seq:
      - { id: inode_count, type: u4 }
      - { id: block_count, type: u4 }
      - { id: reserved_blocks, type: u4 }
      - { id: free_blocks, type: u4 }
      - { id: free_inodes, type: u4 }
      - { id: first_data_block, type: u4 }
      - { id: block_shift, type: u4 }
      - { id: cluster_shift, type: u4 }
      - { id: blocks_per_group, type: u4, valid: { min: 1 } }
      - { id: clusters_per_group, type: u4 }
      - { id: inodes_per_group, type: u4 }
      - { id: mounted, type: u4 }
      - { id: written, type: u4 }
      - { id: mount_count, type: u2 }
      - { id: mount_limit, type: s2 }
      - { id: magic, contents: [0x53, 0xef] }
      - { id: state, type: u2, doc: 1 if cleanly unmounted; 2 is added if errors were found. }
      - { id: on_error, type: u2, enum: on_error }
      - { id: minor_revision, type: u2 }
      - { id: checked, type: u4 }
      - { id: check_interval, type: u4 }
      - { id: creator, type: u4, enum: creator }
      - { id: revision, type: u4, valid: { any-of: [0, 1] } }
      - { id: reserved_owner, type: u2 }
      - { id: reserved_group, type: u2 }
      - { id: first_inode, type: u4 }
      - { id: inode_size, type: u2 }
      - { id: group_number, type: u2 }
      - { id: compatible_features, type: u4 }
      - { id: incompatible_features, type: u4 }
      - { id: read_only_features, type: u4 }
      - { id: uuid, size: 16 }
      - { id: label, type: strz, size: 16 }
      - { id: last_mount_point, type: strz, size: 64 }
      - { id: compression, type: u4 }
      - { id: preallocated_blocks, type: u1 }
      - { id: preallocated_folder_blocks, type: u1 }
      - { id: reserved_descriptor_blocks, type: u2 }
      - { id: journal_uuid, size: 16 }
      - { id: journal_inode, type: u4 }
      - { id: journal_device, type: u4 }
      - { id: first_orphan, type: u4 }
      - { id: hash_seed, size: 16 }
      - { id: hash_version, type: u1 }
      - { id: journal_backup_kind, type: u1 }
      - { id: descriptor_size, type: u2 }
      - { id: mount_options, type: u4 }
      - { id: first_meta_group, type: u4 }
      - { id: created, type: u4 }
      - { id: journal_backup, size: 68 }
      - { id: block_count_high, type: u4 }
      - { id: reserved_blocks_high, type: u4 }
      - { id: free_blocks_high, type: u4 }
      - { id: other_fields, size: 672 }
      - { id: crc32c, type: u4 }
    instances:
      block_size: { value: 1024 << block_shift }
enums:
  on_error:
    1: continue
    2: remount_read_only
    3: panic
  creator:
    0: linux
    1: hurd
    2: masix
    3: freebsd
    4: lites
