meta:
  id: cbor
  title: CBOR
  file-extension: cbor
  license: MIT
  endian: be
  bit-endian: be
  encoding: UTF-8
doc-ref: RFC 8949
seq:
  - { id: items, type: item, repeat: eos }
types:
  item:
    seq:
      - { id: kind, type: b3, enum: kind }
      - { id: info, type: b5, valid: { expr: _ < 28 or _ == 31 }, doc: 'Below 24, the argument itself. 31 leaves a length open, or ends what was open.' }
      - { id: long_argument, type: { switch-on: info, cases: { 24: u1, 25: u2, 26: u4, 27: u8 } }, if: info >= 24 and info < 28 and not is_float }
      - { id: float, type: { switch-on: info, cases: { 26: f4, 27: f8 } }, if: is_float }
      - { id: bytes, size: argument, if: kind == kind::bytes and info != 31 }
      - { id: text, type: str, size: argument, if: kind == kind::text and info != 31 }
      - id: items
        type: item
        repeat: expr
        repeat-expr: 'kind == kind::map ? argument * 2 : argument'
        if: (kind == kind::array or kind == kind::map) and info != 31
        doc: In a map, keys and values take turns.
      - { id: open_items, type: item, repeat: until, repeat-until: _.kind == kind::simple and _.info == 31, if: info == 31 and kind != kind::simple }
      - { id: tagged, type: item, if: kind == kind::tag }
    instances:
      is_float: { value: kind == kind::simple and (info == 26 or info == 27), doc: A float of 16 bits shows as its bits in the argument. }
      argument: { value: 'info < 24 ? info : long_argument', if: info != 31 and not is_float }
      integer: { value: 'kind == kind::negative ? -1 - argument : argument', if: kind.to_i < 2 }
      constant: { value: info, enum: constant, if: kind == kind::simple and info >= 20 and info < 24 }
enums:
  kind:
    0: unsigned
    1: negative
    2: bytes
    3: text
    4: array
    5: map
    6: tag
    7: simple
  constant:
    20: is_false
    21: is_true
    22: is_null
    23: is_undefined
