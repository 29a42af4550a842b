meta:
  id: j2k
  title: JPEG 2000 codestream
  file-extension: [j2k, j2c, jpc]
  license: MIT
  endian: be
  encoding: UTF-8
  bit-endian: be
  -probe: '^\xff\x4f\xff\x51'
seq:
  - { id: magic, contents: [0xff, 0x4f] }
  - { id: size_marker, contents: [0xff, 0x51] }
  - { id: size_length, type: u2 }
  - { id: image, type: image, size: size_length - 2 }
  - { id: segments, type: segment, repeat: until, repeat-until: _.marker == marker::end }
types:
  image:
    seq:
      - { id: capabilities, type: u2 }
      - { id: right, type: u4 }
      - { id: bottom, type: u4 }
      - { id: left, type: u4 }
      - { id: top, type: u4 }
      - { id: tile_width, type: u4 }
      - { id: tile_height, type: u4 }
      - { id: tile_left, type: u4 }
      - { id: tile_top, type: u4 }
      - { id: component_count, type: u2 }
      - { id: components, type: component, repeat: expr, repeat-expr: component_count }
  component:
    seq:
      - { id: is_signed, type: b1 }
      - { id: bits_less_one, type: b7 }
      - { id: horizontal_step, type: u1 }
      - { id: vertical_step, type: u1 }
  segment:
    seq:
      - { id: marker, type: u2, enum: marker }
      - { id: length, type: u2, if: marker != marker::end and marker.to_i >> 4 != 0xff3 }
      - id: body
        size: length - 2
        if: marker != marker::end and marker.to_i >> 4 != 0xff3
        type:
          switch-on: marker
          cases: { 'marker::tile_part': tile_part, 'marker::coding_style': coding_style, 'marker::comment': comment }
      - id: tile_data
        size: 'body.as<tile_part>.size == 0 ? _io.size - _io.pos - 2 : body.as<tile_part>.size - 12'
        if: marker == marker::tile_part
  tile_part:
    seq:
      - { id: tile, type: u2 }
      - { id: size, type: u4, doc: From its marker on. 0 if it runs to the end marker. }
      - { id: part, type: u1 }
      - { id: part_count, type: u1 }
  coding_style:
    seq:
      - { id: flags, type: u1 }
      - { id: progression, type: u1, enum: progression }
      - { id: layers, type: u2 }
      - { id: component_transform, type: u1 }
      - { id: levels, type: u1 }
      - { id: block_width_exponent, type: u1 }
      - { id: block_height_exponent, type: u1 }
      - { id: block_style, type: u1 }
      - { id: wavelet, type: u1, enum: wavelet }
      - { id: precinct_sizes, size-eos: true }
  comment:
    seq:
      - { id: is_text, type: u2 }
      - { id: text, type: str, encoding: ISO-8859-1, size-eos: true }
enums:
  marker:
    0xff50: capabilities
    0xff52: coding_style
    0xff53: component_coding_style
    0xff55: tile_lengths
    0xff57: packet_lengths
    0xff5c: quantization
    0xff5d: component_quantization
    0xff5e: region_of_interest
    0xff5f: progression_change
    0xff60: packet_headers
    0xff63: registration
    0xff64: comment
    0xff90: tile_part
    0xffd9: end
  progression:
    0: lrcp
    1: rlcp
    2: rpcl
    3: pcrl
    4: cprl
  wavelet:
    0: irreversible_9_7
    1: reversible_5_3
