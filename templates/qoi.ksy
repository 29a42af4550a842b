meta:
  id: qoi
  title: Quite OK Image
  file-extension: qoi
  license: MIT
  endian: be
  bit-endian: be
  -probe: '^qoif'
doc: A lossless image, stored as a run of small operations on the pixel before.
seq:
  - id: magic
    contents: qoif
  - id: width
    type: u4
    doc: In pixels.
  - id: height
    type: u4
    doc: In pixels.
  - id: channels
    type: u1
    enum: channels
    valid:
      in-enum: true
  - id: color_space
    type: u1
    enum: color_space
    valid:
      in-enum: true
  - id: pixels
    type: operations
    size: '_io.size - _io.pos < 8 ? 0 : _io.size - _io.pos - 8'
  - id: end_marker
    contents: [0, 0, 0, 0, 0, 0, 0, 1]
types:
  operations:
    seq:
      - id: operations
        type: operation
        repeat: eos
  operation:
    seq:
      - id: kind
        type: b2
        enum: kind
      - id: argument
        type: b6
        doc: A place among the 64 colours seen last, three small differences, the change of green plus 32, or the length of a run less 1.
      - id: red_and_blue
        type: u1
        if: kind == kind::luma
        doc: The changes of red and blue, less that of green, plus 8, in four bits each.
      - id: color
        size: argument - 59
        if: kind == kind::run_or_color and argument >= 62
        doc: Red, green and blue, and alpha if there are four.
enums:
  channels:
    3: rgb
    4: rgba
  color_space:
    0: srgb
    1: linear
  kind:
    0: index
    1: difference
    2: luma
    3: run_or_color
