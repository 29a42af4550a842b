meta:
  id: msgpack
  title: MessagePack
  file-extension: [msgpack, mpk]
  license: MIT
  endian: be
  encoding: UTF-8
seq:
  - { id: items, type: item, repeat: eos }
types:
  item:
    seq:
      - { id: code, type: u1, valid: { expr: _ != 0xc1 } }
      - id: number
        if: code >= 0xca and code <= 0xd3
        type:
          switch-on: code
          cases: { 0xca: f4, 0xcb: f8, 0xcc: u1, 0xcd: u2, 0xce: u4, 0xcf: u8, 0xd0: s1, 0xd1: s2, 0xd2: s4, 0xd3: s8 }
      - id: long_length
        if: (code >= 0xc4 and code <= 0xc9) or (code >= 0xd9 and code <= 0xdf)
        type:
          switch-on: code
          cases: { 0xc4: u1, 0xc5: u2, 0xc6: u4, 0xc7: u1, 0xc8: u2, 0xc9: u4, 0xd9: u1, 0xda: u2, 0xdb: u4, 0xdc: u2, 0xdd: u4, 0xde: u2, 0xdf: u4 }
      - { id: extension, type: s1, if: kind == kind::extension }
      - { id: bytes, size: length, if: kind == kind::bytes or kind == kind::extension }
      - { id: text, type: str, size: length, if: kind == kind::text }
      - id: items
        type: item
        repeat: expr
        repeat-expr: 'kind == kind::map ? length * 2 : length'
        if: kind == kind::array or kind == kind::map
        doc: In a map, keys and values take turns.
    instances:
      kind:
        enum: kind
        value: >-
          code < 0x80 or code >= 0xe0 ? 0 : code < 0x90 or code >= 0xde ? 7 : code < 0xa0 or code >= 0xdc ? 6
          : code < 0xc0 or code >= 0xd9 ? 5 : code == 0xc0 ? 1 : code < 0xc4 ? 2 : code < 0xc7 ? 3
          : code < 0xca or code >= 0xd4 ? 4 : 0
      length:
        value: 'code < 0xa0 ? code & 15 : code < 0xc0 ? code & 31 : code >= 0xd4 and code <= 0xd8 ? 1 << (code - 0xd4) : long_length'
        if: kind.to_i >= 3
      small_number: { value: 'code < 0x80 ? code : code - 256', if: code < 0x80 or code >= 0xe0 }
      truth: { value: code == 0xc3, if: kind == kind::boolean }
enums:
  kind:
    0: number
    1: nil
    2: boolean
    3: bytes
    4: extension
    5: text
    6: array
    7: map
