meta:
  id: dex
  title: Dalvik executable (DEX)
  file-extension: dex
  license: MIT
  endian: le
  encoding: UTF-8
  -probe: '^dex\n0\d\d\0.{32}xV4\x12'
seq:
  - { id: magic, contents: "dex\n" }
  - { id: version, type: strz, size: 4 }
  - { id: adler32, type: u4 }
  - { id: sha1, size: 20 }
  - { id: file_size, type: u4 }
  - { id: header_size, type: u4 }
  - { id: byte_order, type: u4 }
  - { id: link, type: span }
  - { id: map_offset, type: u4 }
  - { id: string_table, type: span }
  - { id: type_table, type: span }
  - { id: prototype_table, type: span }
  - { id: field_table, type: span }
  - { id: method_table, type: span }
  - { id: class_table, type: span }
  - { id: data, type: span }
instances:
  strings: { pos: string_table.offset, type: string, repeat: expr, repeat-expr: string_table.count }
  type_names: { pos: type_table.offset, type: name, repeat: expr, repeat-expr: type_table.count }
  fields: { pos: field_table.offset, type: member, repeat: expr, repeat-expr: field_table.count }
  methods: { pos: method_table.offset, type: member, repeat: expr, repeat-expr: method_table.count }
  classes: { pos: class_table.offset, type: class, repeat: expr, repeat-expr: class_table.count }
  map: { pos: map_offset, type: map, if: map_offset != 0 }
types:
  span:
    seq:
      - { id: count, type: u4 }
      - { id: offset, type: u4 }
  string:
    to-string: data.text
    seq:
      - { id: offset, type: u4 }
    instances:
      data: { pos: offset, type: string_data }
  string_data:
    seq:
      - { id: length, type: u1, repeat: until, repeat-until: _ < 128, doc: 'In UTF-16 units; seven bits a byte, the lowest first.' }
      - { id: text, type: strz }
  name:
    to-string: text
    seq:
      - { id: index, type: u4 }
    instances:
      text: { value: '_root.strings[index].data.text' }
  member:
    to-string: name.text
    seq:
      - { id: class_type, type: u2 }
      - { id: signature, type: u2, doc: The type of a field or the prototype of a method. }
      - { id: name, type: name }
  class:
    to-string: name
    seq:
      - { id: class_type, type: u4 }
      - { id: access_flags, type: u4 }
      - { id: super_type, type: s4 }
      - { id: interfaces_offset, type: u4 }
      - { id: source_file, type: s4 }
      - { id: annotations_offset, type: u4 }
      - { id: members_offset, type: u4 }
      - { id: static_values_offset, type: u4 }
    instances:
      name: { value: '_root.type_names[class_type].text' }
  map:
    seq:
      - { id: count, type: u4 }
      - { id: sections, type: section, repeat: expr, repeat-expr: count }
  section:
    seq:
      - { id: kind, type: u2, enum: section }
      - { id: unused, type: u2 }
      - { id: count, type: u4 }
      - { id: offset, type: u4 }
enums:
  section:
    0: header
    1: strings
    2: types
    3: prototypes
    4: fields
    5: methods
    6: classes
    7: call_sites
    8: method_handles
    0x1000: map
    0x1001: type_lists
    0x1002: annotation_set_lists
    0x1003: annotation_sets
    0x2000: class_data
    0x2001: code
    0x2002: string_data
    0x2003: debug_info
    0x2004: annotations
    0x2005: arrays
    0x2006: annotation_directories
