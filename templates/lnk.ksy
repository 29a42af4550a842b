meta:
  id: lnk
  title: Windows shortcut
  file-extension: lnk
  license: MIT
  endian: le
  encoding: UTF-8
  -probe: '^L\0\0\0\x01\x14\x02\0'
seq:
  - { id: magic, contents: [0x4c, 0, 0, 0, 1, 0x14, 2, 0, 0, 0, 0, 0, 0xc0, 0, 0, 0, 0, 0, 0, 0x46] }
  - { id: flags, type: u4, doc: The low seven bits say which parts follow the header; the eighth that texts are UTF-16. }
  - { id: target_attributes, type: u4 }
  - { id: created, type: u8, doc: In steps of 100 ns since 1601 began. }
  - { id: accessed, type: u8 }
  - { id: modified, type: u8 }
  - { id: target_size, type: u4 }
  - { id: icon_index, type: s4 }
  - { id: window, type: u4, enum: window }
  - { id: hot_key, type: u2 }
  - { id: reserved, size: 10 }
  - { id: shell_path_size, type: u2, if: flags & 1 != 0 }
  - { id: shell_path, size: shell_path_size, if: flags & 1 != 0 }
  - { id: location_size, type: u4, if: flags & 2 != 0 }
  - { id: location, type: location, size: location_size - 4, if: flags & 2 != 0 and location_size >= 28 }
  - { id: description, type: text, if: flags & 4 != 0 }
  - { id: relative_path, type: text, if: flags & 8 != 0 }
  - { id: working_folder, type: text, if: flags & 16 != 0 }
  - { id: arguments, type: text, if: flags & 32 != 0 }
  - { id: icon_path, type: text, if: flags & 64 != 0 }
  - { id: extras, type: extra, repeat: until, repeat-until: _.size < 8 or _io.eof, if: _io.size - _io.pos >= 4 }
types:
  location:
    doc: Its offsets count from the size before it.
    seq:
      - { id: header_size, type: u4 }
      - { id: flags, type: u4 }
      - { id: volume_offset, type: u4 }
      - { id: local_path_offset, type: u4 }
      - { id: network_offset, type: u4 }
      - { id: suffix_offset, type: u4 }
      - { id: data, size-eos: true }
    instances:
      local_path: { pos: local_path_offset - 4, type: strz, encoding: ISO-8859-1, if: flags & 1 != 0 and local_path_offset >= 28 }
  text:
    to-string: '_root.flags & 128 != 0 ? wide : narrow'
    seq:
      - { id: length, type: u2 }
      - { id: wide, type: str, encoding: UTF-16LE, size: length * 2, if: _root.flags & 128 != 0 }
      - { id: narrow, type: str, encoding: ISO-8859-1, size: length, if: _root.flags & 128 == 0 }
  extra:
    seq:
      - { id: size, type: u4 }
      - { id: kind, type: u4, enum: extra, if: size >= 8 }
      - { id: data, size: size - 8, if: size >= 8 }
enums:
  window:
    1: normal
    3: maximized
    7: minimized
  extra:
    0xa0000001: environment
    0xa0000002: console
    0xa0000003: tracker
    0xa0000004: console_code_page
    0xa0000005: special_folder
    0xa0000006: installer
    0xa0000007: icon_environment
    0xa0000008: shim
    0xa0000009: properties
    0xa000000b: known_folder
    0xa000000c: shell_path
