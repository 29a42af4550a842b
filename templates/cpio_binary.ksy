meta:
  id: cpio_binary
  title: cpio archive with binary headers
  file-extension: cpio
  license: MIT
  endian: le
  encoding: UTF-8
  -probe: '^\xc7\x71'
seq:
  - { id: members, type: member, repeat: until, repeat-until: _.name == "TRAILER!!!" }
types:
  member:
    to-string: name
    seq:
      - { id: magic, contents: [0xc7, 0x71] }
      - { id: device, type: u2 }
      - { id: inode, type: u2 }
      - { id: mode, type: u2 }
      - { id: owner, type: u2 }
      - { id: group, type: u2 }
      - { id: links, type: u2 }
      - { id: special_device, type: u2 }
      - { id: modified_high, type: u2 }
      - { id: modified_low, type: u2 }
      - { id: name_size, type: u2 }
      - { id: size_high, type: u2 }
      - { id: size_low, type: u2 }
      - { id: name, type: strz, size: name_size + name_size % 2 }
      - { id: data, size: size_high << 16 | size_low }
      - { id: padding, size: size_low % 2 }
