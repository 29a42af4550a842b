meta:
  id: protobuf
  title: Protocol Buffers wire format
  file-extension: [pb, binpb]
  license: MIT
  endian: le
doc: Without the schema, text, bytes and nested messages cannot be told apart, so all show as bytes.
seq:
  - { id: fields, type: field, repeat: eos }
types:
  field:
    to-string: number.to_s
    seq:
      - { id: key, type: varint, valid: { expr: _.value >= 8 and _.value & 7 < 6 } }
      - { id: integer, type: varint, if: kind == kind::varint }
      - { id: fixed64, type: u8, if: kind == kind::fixed64 }
      - { id: size, type: varint, if: kind == kind::sized }
      - { id: bytes, size: size.value, if: kind == kind::sized }
      - { id: fixed32, type: u4, if: kind == kind::fixed32 }
    instances:
      number: { value: key.value >> 3 }
      kind: { value: key.value & 7, enum: kind }
  varint:
    doc: Seven bits a byte, the lowest first.
    to-string: value.to_s
    seq:
      - { id: bytes, type: u1, repeat: until, repeat-until: _ < 128 or _index == 9 }
    instances:
      value:
        value: >-
          (bytes[0] & 127)
          + (bytes.size > 1 ? (bytes[1] & 127) << 7 : 0)
          + (bytes.size > 2 ? (bytes[2] & 127) << 14 : 0)
          + (bytes.size > 3 ? (bytes[3] & 127) << 21 : 0)
          + (bytes.size > 4 ? (bytes[4] & 127) << 28 : 0)
          + (bytes.size > 5 ? (bytes[5] & 127) << 35 : 0)
          + (bytes.size > 6 ? (bytes[6] & 127) << 42 : 0)
          + (bytes.size > 7 ? (bytes[7] & 127) << 49 : 0)
          + (bytes.size > 8 ? (bytes[8] & 127) << 56 : 0)
          + (bytes.size > 9 ? (bytes[9] & 127) << 63 : 0)
enums:
  kind:
    0: varint
    1: fixed64
    2: sized
    3: group_start
    4: group_end
    5: fixed32
