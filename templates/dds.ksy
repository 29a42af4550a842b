meta:
  id: dds
  title: DirectDraw Surface texture
  file-extension: dds
  license: MIT
  endian: le
  encoding: UTF-8
  -probe: '^DDS \|\0\0\0'
seq:
  - { id: magic, contents: 'DDS ' }
  - { id: header_size, type: u4 }
  - { id: flags, type: u4, doc: Which of the fields below are set. }
  - { id: height, type: u4 }
  - { id: width, type: u4 }
  - { id: pitch, type: u4, doc: 'The bytes of a row or, if compressed, of the largest picture.' }
  - { id: depth, type: u4 }
  - { id: mipmap_count, type: u4 }
  - { id: reserved, size: 44 }
  - { id: pixel_format, type: pixel_format }
  - { id: capabilities, type: u4, repeat: expr, repeat-expr: 4, doc: The second marks cube maps and volumes. }
  - { id: unused, type: u4 }
  - { id: dx10, type: dx10, if: pixel_format.codec == "DX10" }
  - { id: surfaces, size-eos: true }
types:
  pixel_format:
    seq:
      - { id: size, type: u4 }
      - { id: flags, type: u4 }
      - { id: codec, type: strz, size: 4 }
      - { id: bits_per_pixel, type: u4 }
      - { id: red_mask, type: u4 }
      - { id: green_mask, type: u4 }
      - { id: blue_mask, type: u4 }
      - { id: alpha_mask, type: u4 }
  dx10:
    seq:
      - { id: dxgi_format, type: u4 }
      - { id: dimension, type: u4, enum: dimension }
      - { id: flags, type: u4 }
      - { id: array_size, type: u4 }
      - { id: alpha_mode, type: u4, enum: alpha_mode }
enums:
  dimension:
    2: line
    3: plane
    4: volume
  alpha_mode:
    0: unknown
    1: straight
    2: premultiplied
    3: opaque
    4: custom
