meta:
  id: java_class
  title: Java class
  file-extension: class
  license: MIT
  endian: be
  encoding: UTF-8
  -probe: '^\xca\xfe\xba\xbe..\0[\x2d-\xff]'
seq:
  - { id: magic, contents: [0xca, 0xfe, 0xba, 0xbe] }
  - { id: minor_version, type: u2 }
  - { id: major_version, type: u2, valid: { min: 45 }, doc: From Java 5 on it is the release plus 44. }
  - { id: constant_limit, type: u2 }
  - id: constants
    type: 'constant(_index > 0 and constants[_index - 1].is_wide)'
    repeat: expr
    repeat-expr: constant_limit - 1
    doc: References count them from 1. A long or a double takes two places.
  - { id: access_flags, type: u2 }
  - { id: this_class, type: u2 }
  - { id: super_class, type: u2 }
  - { id: interface_count, type: u2 }
  - { id: interfaces, type: u2, repeat: expr, repeat-expr: interface_count }
  - { id: field_count, type: u2 }
  - { id: fields, type: member, repeat: expr, repeat-expr: field_count }
  - { id: method_count, type: u2 }
  - { id: methods, type: member, repeat: expr, repeat-expr: method_count }
  - { id: attribute_count, type: u2 }
  - { id: attributes, type: attribute, repeat: expr, repeat-expr: attribute_count }
instances:
  name: { value: 'constants[constants[this_class - 1].reference - 1].text' }
types:
  constant:
    params:
      - { id: is_gap, type: bool }
    seq:
      - { id: kind, type: u1, enum: kind, valid: { in-enum: true }, if: not is_gap }
      - { id: size, type: u2, if: code == 1 }
      - { id: text, type: str, size: size, if: code == 1 }
      - { id: integer, type: { switch-on: code, cases: { 3: s4, 5: s8 } }, if: code == 3 or code == 5 }
      - { id: real, type: { switch-on: code, cases: { 4: f4, 6: f8 } }, if: code == 4 or code == 6 }
      - { id: handle_kind, type: u1, if: code == 15 }
      - { id: reference, type: u2, if: code >= 7 }
      - { id: second_reference, type: u2, if: (code >= 9 and code <= 12) or code == 17 or code == 18 }
    instances:
      code: { value: 'is_gap ? 0 : kind.to_i' }
      is_wide: { value: code == 5 or code == 6 }
  name:
    to-string: text
    seq:
      - { id: index, type: u2 }
    instances:
      text: { value: '_root.constants[index - 1].text' }
  member:
    to-string: name.text
    seq:
      - { id: access_flags, type: u2 }
      - { id: name, type: name }
      - { id: descriptor, type: name }
      - { id: attribute_count, type: u2 }
      - { id: attributes, type: attribute, repeat: expr, repeat-expr: attribute_count }
  attribute:
    to-string: name.text
    seq:
      - { id: name, type: name }
      - { id: size, type: u4 }
      - { id: data, size: size }
enums:
  kind:
    1: utf8
    3: integer
    4: float
    5: long
    6: double
    7: class
    8: string
    9: field
    10: method
    11: interface_method
    12: name_and_type
    15: method_handle
    16: method_type
    17: dynamic
    18: invoke_dynamic
    19: module
    20: package
