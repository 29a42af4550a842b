meta:
  id: gguf
  title: GGUF model
  file-extension: gguf
  license: MIT
  endian: le
  encoding: UTF-8
  -probe: '^GGUF[\x02\x03]\0\0\0'
doc: Versions 2 and 3, with the lowest byte first.
seq:
  - { id: magic, contents: GGUF }
  - { id: version, type: u4 }
  - { id: tensor_count, type: u8 }
  - { id: setting_count, type: u8 }
  - { id: settings, type: setting, repeat: expr, repeat-expr: setting_count }
  - { id: tensors, type: tensor, repeat: expr, repeat-expr: tensor_count }
  - { id: data, size-eos: true, doc: 'Padding to general.alignment, or else to 32 bytes, and then the tensors.' }
types:
  text:
    to-string: text
    seq:
      - { id: size, type: u8 }
      - { id: text, type: str, size: size }
  setting:
    to-string: key.text
    seq:
      - { id: key, type: text }
      - { id: kind, type: u4, enum: kind, valid: { in-enum: true } }
      - id: value
        type: &value
          switch-on: kind.to_i
          cases: { 0: u1, 1: s1, 2: u2, 3: s2, 4: u4, 5: s4, 6: f4, 7: u1, 8: text, 9: array, 10: u8, 11: s8, 12: f8 }
  array:
    seq:
      - { id: kind, type: u4, enum: kind, valid: { in-enum: true } }
      - { id: count, type: u8 }
      - { id: items, type: *value, repeat: expr, repeat-expr: count }
  tensor:
    to-string: name.text
    seq:
      - { id: name, type: text }
      - { id: rank, type: u4 }
      - { id: dimensions, type: u8, repeat: expr, repeat-expr: rank }
      - { id: element, type: u4, enum: element }
      - { id: offset, type: u8, doc: From the end of the padding. }
enums:
  kind:
    0: uint8
    1: int8
    2: uint16
    3: int16
    4: uint32
    5: int32
    6: float32
    7: boolean
    8: string
    9: array
    10: uint64
    11: int64
    12: float64
  element:
    0: f32
    1: f16
    2: q4_0
    3: q4_1
    6: q5_0
    7: q5_1
    8: q8_0
    9: q8_1
    10: q2_k
    11: q3_k
    12: q4_k
    13: q5_k
    14: q6_k
    15: q8_k
    16: iq2_xxs
    17: iq2_xs
    18: iq3_xxs
    19: iq1_s
    20: iq4_nl
    21: iq3_s
    22: iq2_s
    23: iq4_xs
    24: i8
    25: i16
    26: i32
    27: i64
    28: f64
    29: iq1_m
    30: bf16
