meta:
  id: netpbm
  title: Netpbm image (PBM, PGM, PPM)
  file-extension: [pbm, pgm, ppm, pnm]
  license: MIT
  endian: be
  encoding: UTF-8
  -probe: '^P[1-6][\s#]'
doc: Only the first picture of a file is read.
seq:
  - { id: magic, contents: P }
  - { id: kind, type: u1, enum: kind }
  - { id: width, type: number }
  - { id: height, type: number }
  - { id: maximum, type: number, if: not is_bitmap, doc: The value of a sample at full brightness. }
  - { id: text, type: str, size-eos: true, if: kind.to_i < 0x34 }
  - { id: pixels, size: row_size * height.value, if: kind.to_i >= 0x34 }
instances:
  is_bitmap: { value: kind == kind::plain_bitmap or kind == kind::bitmap }
  row_size:
    value: 'is_bitmap ? (width.value + 7) / 8 : width.value * (kind == kind::color ? 3 : 1) * (maximum.value > 255 ? 2 : 1)'
    if: kind.to_i >= 0x34
types:
  number:
    doc: In decimal, after any white space and comments.
    to-string: value.to_s
    seq:
      - { id: start, type: character(0), repeat: until, repeat-until: _.is_digit }
      - id: rest
        type: 'character(_index == 0 ? start.last.total : rest[_index - 1].total)'
        repeat: until
        repeat-until: not _.is_digit
    instances:
      value: { value: rest.last.total }
  character:
    params:
      - { id: before, type: u8 }
    seq:
      - { id: code, type: u1 }
      - { id: comment, type: u1, repeat: until, repeat-until: _ == 10 or _ == 13, if: code == 0x23 }
    instances:
      is_digit: { value: code >= 0x30 and code <= 0x39 }
      total: { value: 'is_digit ? before * 10 + code - 0x30 : before' }
enums:
  kind:
    0x31: plain_bitmap
    0x32: plain_gray
    0x33: plain_color
    0x34: bitmap
    0x35: gray
    0x36: color
