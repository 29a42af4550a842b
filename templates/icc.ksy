meta:
  id: icc
  title: ICC colour profile
  file-extension: [icc, icm]
  license: MIT
  endian: be
  encoding: UTF-8
  bit-endian: be
  -probe: '^.{8}[\0-\x09].{27}acsp'
seq:
  - { id: size, type: u4 }
  - { id: preferred_engine, type: strz, size: 4 }
  - { id: major_version, type: u1 }
  - { id: minor_version, type: b4 }
  - { id: patch_version, type: b4 }
  - { id: version_padding, size: 2 }
  - { id: device_class, type: str, size: 4, pad-right: 32 }
  - { id: color_space, type: str, size: 4, pad-right: 32 }
  - { id: connection_space, type: str, size: 4, pad-right: 32 }
  - { id: year, type: u2 }
  - { id: month, type: u2 }
  - { id: day, type: u2 }
  - { id: hour, type: u2 }
  - { id: minute, type: u2 }
  - { id: second, type: u2 }
  - { id: magic, contents: acsp }
  - { id: platform, type: strz, size: 4 }
  - { id: flags, type: u4 }
  - { id: manufacturer, type: strz, size: 4 }
  - { id: model, type: strz, size: 4 }
  - { id: device_attributes, type: u8 }
  - { id: intent, type: u4, enum: intent }
  - { id: illuminant, type: s4, repeat: expr, repeat-expr: 3, doc: 'X, Y and Z, in 65,536ths.' }
  - { id: creator, type: strz, size: 4 }
  - { id: md5, size: 16 }
  - { id: reserved, size: 28 }
  - { id: tag_count, type: u4 }
  - { id: tags, type: tag, repeat: expr, repeat-expr: tag_count }
types:
  tag:
    to-string: name
    seq:
      - { id: name, type: str, size: 4, pad-right: 32 }
      - { id: offset, type: u4 }
      - { id: size, type: u4 }
    instances:
      data: { pos: offset, size: size, type: data, if: size >= 8 }
  data:
    seq:
      - { id: kind, type: str, size: 4, pad-right: 32 }
      - { id: reserved, size: 4 }
      - { id: text, type: strz, size-eos: true, eos-error: false, if: kind == "text" }
      - { id: value, size-eos: true, if: kind != "text" }
enums:
  intent:
    0: perceptual
    1: relative_colorimetric
    2: saturation
    3: absolute_colorimetric
