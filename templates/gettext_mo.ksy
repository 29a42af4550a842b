meta:
  id: gettext_mo
  title: gettext message catalogue
  file-extension: [mo, gmo]
  license: MIT
  encoding: UTF-8
  -probe: '^(\xde\x12\x04\x95|\x95\x04\x12\xde)'
doc: Texts are shown as UTF-8. The first translation names their true encoding.
seq:
  - { id: byte_order, type: u4be, enum: byte_order, valid: { in-enum: true } }
  - { id: catalogue, type: catalogue }
types:
  catalogue:
    meta:
      endian:
        switch-on: _root.byte_order
        cases: { 'byte_order::little': le, 'byte_order::big': be }
    seq:
      - { id: revision, type: u4 }
      - { id: count, type: u4 }
      - { id: originals_offset, type: u4 }
      - { id: translations_offset, type: u4 }
      - { id: hash_size, type: u4 }
      - { id: hash_offset, type: u4 }
    instances:
      originals: { pos: originals_offset, type: message, repeat: expr, repeat-expr: count }
      translations: { pos: translations_offset, type: message, repeat: expr, repeat-expr: count }
      hash_table: { pos: hash_offset, size: hash_size * 4, if: hash_size > 0 }
    types:
      message:
        to-string: text
        seq:
          - { id: size, type: u4 }
          - { id: offset, type: u4 }
        instances:
          text: { pos: offset, type: str, size: size, doc: A zero parts plural forms; the byte 4 ends a context. }
enums:
  byte_order:
    0x950412de: big
    0xde120495: little
