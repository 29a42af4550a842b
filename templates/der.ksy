meta:
  id: der
  title: ASN.1 in DER or BER
  file-extension: [der, cer, crt, crl, p7b, p12, pfx]
  license: MIT
  endian: be
  bit-endian: be
  encoding: UTF-8
seq:
  - { id: values, type: value, repeat: eos }
types:
  values:
    seq:
      - { id: values, type: value, repeat: eos }
  value:
    seq:
      - { id: scope, type: b2, enum: scope }
      - { id: is_constructed, type: b1 }
      - { id: number, type: b5 }
      - { id: long_number, type: u1, repeat: until, repeat-until: _ < 128, if: number == 31 }
      - { id: length, type: u1, doc: 'Above 128, it counts the bytes of the length. 128 leaves the length open.' }
      - { id: long_length, size: length - 128, if: length > 128 }
      - { id: items, type: value, repeat: until, repeat-until: _.scope == scope::universal and _.number == 0, if: length == 128 }
      - { id: content, type: values, size: size, if: length != 128 and is_constructed }
      - { id: text, type: str, size: size, if: length != 128 and not is_constructed and is_text }
      - { id: bytes, size: size, if: length != 128 and not is_constructed and not is_text }
    instances:
      kind: { value: number, enum: kind, if: scope == scope::universal }
      is_text: { value: scope == scope::universal and (number == 12 or number == 18 or number == 19 or (number >= 22 and number <= 24) or number == 26) }
      size:
        if: length != 128
        value: >-
          length < 128 ? length : long_length.last
          + (length > 129 ? long_length[length - 130] << 8 : 0)
          + (length > 130 ? long_length[length - 131] << 16 : 0)
          + (length > 131 ? long_length[length - 132] << 24 : 0)
          + (length > 132 ? long_length[length - 133] << 32 : 0)
enums:
  scope:
    0: universal
    1: application
    2: context
    3: private
  kind:
    0: end
    1: boolean
    2: integer
    3: bit_string
    4: octet_string
    5: nothing
    6: object_id
    9: real
    10: enumerated
    12: utf8_string
    16: sequence
    17: set
    18: numeric_string
    19: printable_string
    20: teletex_string
    22: ia5_string
    23: utc_time
    24: generalized_time
    26: visible_string
    28: universal_string
    30: bmp_string
