meta:
  id: cpio
  title: cpio archive
  file-extension: cpio
  license: MIT
  encoding: UTF-8
  -probe: '^(07070[12][\dA-Fa-f]{104}|070707[0-7]{70})[^\0]{1,4096}\0'
doc: With headers in ASCII, old or new. What follows the first trailer is left over.
seq:
  - { id: members, type: member, repeat: until, repeat-until: _.name == "TRAILER!!!" }
types:
  member:
    to-string: name
    seq:
      - { id: magic, type: str, size: 6, valid: { any-of: ['"070701"', '"070702"', '"070707"'] } }
      - { id: octal, type: octal, if: is_old }
      - { id: hex, type: hex, if: not is_old }
      - { id: name, type: strz, size: 'is_old ? octal.name_size.to_i(8) : hex.name_size.to_i(16)' }
      - { id: name_padding, size: -_io.pos & 3, if: not is_old and not _io.eof }
      - { id: data, size: 'is_old ? octal.size.to_i(8) : hex.size.to_i(16)' }
      - { id: padding, size: -_io.pos & 3, if: not is_old and not _io.eof }
    instances:
      is_old: { value: magic == "070707" }
  octal:
    seq:
      - { id: device, type: str, size: 6, pad-right: 32 }
      - { id: inode, type: str, size: 6, pad-right: 32 }
      - { id: mode, type: str, size: 6, pad-right: 32 }
      - { id: owner, type: str, size: 6, pad-right: 32 }
      - { id: group, type: str, size: 6, pad-right: 32 }
      - { id: links, type: str, size: 6, pad-right: 32 }
      - { id: special_device, type: str, size: 6, pad-right: 32 }
      - { id: modified, type: str, size: 11, pad-right: 32 }
      - { id: name_size, type: str, size: 6, pad-right: 32 }
      - { id: size, type: str, size: 11, pad-right: 32 }
  hex:
    seq:
      - { id: inode, type: str, size: 8, pad-right: 32 }
      - { id: mode, type: str, size: 8, pad-right: 32 }
      - { id: owner, type: str, size: 8, pad-right: 32 }
      - { id: group, type: str, size: 8, pad-right: 32 }
      - { id: links, type: str, size: 8, pad-right: 32 }
      - { id: modified, type: str, size: 8, pad-right: 32 }
      - { id: size, type: str, size: 8, pad-right: 32 }
      - { id: device_major, type: str, size: 8, pad-right: 32 }
      - { id: device_minor, type: str, size: 8, pad-right: 32 }
      - { id: special_major, type: str, size: 8, pad-right: 32 }
      - { id: special_minor, type: str, size: 8, pad-right: 32 }
      - { id: name_size, type: str, size: 8, pad-right: 32 }
      - { id: checksum, type: str, size: 8, pad-right: 32 }
