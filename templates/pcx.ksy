meta:
  id: pcx
  title: PC Paintbrush image (PCX)
  file-extension: pcx
  license: MIT
  endian: le
  -probe: '^\n[\0\x02-\x05][\0\x01][\x01\x02\x04\x08]'
seq:
  - { id: magic, contents: [10] }
  - { id: version, type: u1, enum: version }
  - { id: compression, type: u1, enum: compression }
  - { id: bits_per_pixel, type: u1, doc: In each plane. }
  - { id: left, type: u2 }
  - { id: top, type: u2 }
  - { id: right, type: u2 }
  - { id: bottom, type: u2 }
  - { id: horizontal_dpi, type: u2 }
  - { id: vertical_dpi, type: u2 }
  - { id: small_palette, size: 48, doc: 'Red, green and blue of 16 colours.' }
  - { id: reserved, type: u1 }
  - { id: planes, type: u1 }
  - { id: row_size, type: u2, doc: 'Of one plane, before compression.' }
  - { id: palette_kind, type: u2, enum: palette_kind }
  - { id: screen_width, type: u2 }
  - { id: screen_height, type: u2 }
  - { id: padding, size: 54 }
  - { id: pixels, size-eos: true, doc: An image of 256 colours ends with the byte 12 and a palette of 768 bytes. }
instances:
  width: { value: right - left + 1 }
  height: { value: bottom - top + 1 }
enums:
  version:
    0: v2_5
    2: v2_8_with_palette
    3: v2_8_without_palette
    4: windows
    5: v3
  compression:
    0: none
    1: run_length
  palette_kind:
    1: color
    2: gray
