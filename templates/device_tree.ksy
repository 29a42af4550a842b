meta:
  id: device_tree
  title: Flattened device tree
  file-extension: [dtb, dtbo, itb]
  license: MIT
  endian: be
  encoding: UTF-8
  -probe: '^\xd0\x0d\xfe\xed'
seq:
  - { id: magic, contents: [0xd0, 0x0d, 0xfe, 0xed] }
  - { id: size, type: u4 }
  - { id: structure_offset, type: u4 }
  - { id: names_offset, type: u4 }
  - { id: reservations_offset, type: u4 }
  - { id: version, type: u4, valid: { min: 16 } }
  - { id: oldest_compatible_version, type: u4 }
  - { id: boot_cpu, type: u4 }
  - { id: names_size, type: u4 }
  - { id: structure_size, type: u4, if: version >= 17 }
instances:
  reservations: { pos: reservations_offset, type: reservation, repeat: until, repeat-until: _.size == 0 }
  structure: { pos: structure_offset, type: token, repeat: until, repeat-until: _.kind == kind::end }
types:
  reservation:
    seq:
      - { id: address, type: u8 }
      - { id: size, type: u8 }
  token:
    to-string: 'kind == kind::node ? name : kind == kind::property ? property : ""'
    seq:
      - { id: kind, type: u4, enum: kind, valid: { in-enum: true } }
      - { id: name, type: strz, if: kind == kind::node }
      - { id: size, type: u4, if: kind == kind::property }
      - { id: name_offset, type: u4, if: kind == kind::property }
      - { id: value, size: size, if: kind == kind::property }
      - { id: padding, size: -_io.pos & 3, if: _io.pos & 3 != 0 }
      - { id: children, type: token, repeat: until, repeat-until: _.kind == kind::node_end, if: kind == kind::node }
    instances:
      property: { pos: _root.names_offset + name_offset, type: strz, if: kind == kind::property }
enums:
  kind:
    1: node
    2: node_end
    3: property
    4: nothing
    9: end
