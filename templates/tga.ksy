meta:
  id: tga
  title: Truevision TGA image
  file-extension: tga
  license: MIT
  endian: le
  encoding: UTF-8
  bit-endian: be
  -probe: '^.[\0\x01][\x01-\x03\x09-\x0b]'
seq:
  - { id: label_size, type: u1 }
  - { id: has_palette, type: u1 }
  - { id: kind, type: u1, enum: kind, valid: { any-of: [kind::indexed, kind::color, kind::gray, kind::indexed_rle, kind::color_rle, kind::gray_rle] } }
  - { id: first_palette_index, type: u2 }
  - { id: palette_count, type: u2 }
  - { id: bits_per_palette_entry, type: u1 }
  - { id: left, type: u2 }
  - { id: bottom, type: u2 }
  - { id: width, type: u2 }
  - { id: height, type: u2 }
  - { id: bits_per_pixel, type: u1 }
  - { id: interleaving, type: b2 }
  - { id: is_top_down, type: b1 }
  - { id: is_right_to_left, type: b1 }
  - { id: alpha_bits, type: b4 }
  - { id: label, type: str, size: label_size }
  - { id: palette, size: palette_count * ((bits_per_palette_entry + 7) / 8), if: has_palette == 1 }
  - { id: pixels, size: 'height * ((width * (bits_per_pixel == 15 ? 16 : bits_per_pixel) + 7) / 8)', if: kind.to_i < 8 }
  - id: packed_pixels
    size-eos: true
    if: kind.to_i >= 8
    doc: Runs of pixels, then any extension area and footer.
enums:
  kind:
    1: indexed
    2: color
    3: gray
    9: indexed_rle
    10: color_rle
    11: gray_rle
