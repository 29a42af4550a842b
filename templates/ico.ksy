meta:
  id: ico
  title: Windows icon
  file-extension: ico
  license: MIT
  endian: le
  -probe: '^\0\0\x01\0'
doc: One picture in several sizes. Each is a PNG, or a bitmap followed by a mask.
seq:
  - id: magic
    contents: [0, 0, 1, 0]
  - id: image_count
    type: u2
    valid:
      min: 1
  - id: images
    type: image
    repeat: expr
    repeat-expr: image_count
types:
  image:
    to-string: 'f"{width} × {height}"'
    seq:
      - id: stored_width
        type: u1
        doc: In pixels. 0 stands for 256.
      - id: stored_height
        type: u1
        doc: In pixels. 0 stands for 256.
      - id: palette_size
        type: u1
        doc: 0 if there is no palette, or it has 256 colours.
      - id: reserved
        type: u1
      - id: planes
        type: u2
      - id: bits_per_pixel
        type: u2
      - id: data_size
        type: u4
      - id: data_offset
        type: u4
        doc: From the start of the file.
    instances:
      width:
        value: 'stored_width == 0 ? 256 : stored_width'
      height:
        value: 'stored_height == 0 ? 256 : stored_height'
      data:
        pos: data_offset
        size: data_size
        doc: A whole PNG file, or a bitmap without its file header.
