meta:
  id: jp2
  title: JPEG 2000 image
  file-extension: [jp2, jpx, jpf, jpm]
  license: MIT
  endian: be
  encoding: UTF-8
  bit-endian: be
  -probe: '^\0\0\0\x0cjP  \r\n\x87\n'
  imports: [j2k]
seq:
  - { id: magic, contents: [0, 0, 0, 12, 'jP  ', 13, 10, 0x87, 10] }
  - { id: boxes, type: box, repeat: eos }
types:
  box:
    to-string: kind
    seq:
      - { id: size, type: u4, doc: 0 if the box runs to the end; 1 if a long size follows. }
      - { id: kind, type: str, size: 4 }
      - { id: long_size, type: u8, if: size == 1 }
      - id: body
        size: 'size == 0 ? _io.size - _io.pos : size == 1 ? long_size - 16 : size - 8'
        type:
          switch-on: kind
          cases: { '"ftyp"': brands, '"jp2h"': group, '"res "': group, '"ihdr"': image_header, '"colr"': color, '"jp2c"': coded }
  group:
    seq:
      - { id: boxes, type: box, repeat: eos }
  brands:
    seq:
      - { id: brand, type: str, size: 4, pad-right: 32 }
      - { id: version, type: u4 }
      - { id: compatible, type: str, size: 4, repeat: eos }
  image_header:
    seq:
      - { id: height, type: u4 }
      - { id: width, type: u4 }
      - { id: component_count, type: u2 }
      - { id: is_signed, type: b1 }
      - { id: bits_less_one, type: b7 }
      - { id: compression, type: u1 }
      - { id: is_color_space_unknown, type: u1 }
      - { id: has_rights_box, type: u1 }
  color:
    seq:
      - { id: method, type: u1 }
      - { id: precedence, type: s1 }
      - { id: approximation, type: u1 }
      - { id: space, type: u4, enum: space, if: method == 1 }
      - { id: profile, size-eos: true, if: method != 1 }
  coded:
    seq:
      - { id: codestream, type: j2k, if: first_marker == 0xff4f }
      - { id: other_coding, size-eos: true, if: first_marker != 0xff4f }
    instances:
      first_marker: { pos: 0, type: u2 }
enums:
  space:
    12: cmyk
    14: cielab
    16: srgb
    17: gray
    18: sycc
