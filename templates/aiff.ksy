meta:
  id: aiff
  title: AIFF audio
  file-extension: [aif, aiff, aifc]
  license: MIT
  endian: be
  encoding: UTF-8
  -probe: '^FORM.{4}AIF[FC]'
seq:
  - { id: magic, contents: FORM }
  - { id: size, type: u4 }
  - { id: form, type: str, size: 4, pad-right: 32 }
  - id: body
    type: chunks
    size: 'size == _io.size - 7 ? size - 5 : size - 4'
    if: size >= 4
    doc: Some writers count a last byte of padding that they leave out.
types:
  chunks:
    seq:
      - { id: chunks, type: chunk, repeat: until, repeat-until: _io.size - _io.pos < 8 }
  chunk:
    to-string: kind
    seq:
      - { id: kind, type: str, size: 4 }
      - { id: size, type: u4 }
      - id: body
        size: size
        type:
          switch-on: kind
          cases: { '"COMM"': common, '"SSND"': sound, '"NAME"': text, '"AUTH"': text, '"ANNO"': text, '"(c) "': text }
      - { id: padding, size: 1, if: size % 2 == 1 and not _io.eof }
  common:
    seq:
      - { id: channels, type: u2 }
      - { id: frame_count, type: u4 }
      - { id: bits_per_sample, type: u2 }
      - { id: rate_exponent, type: u2 }
      - { id: rate_mantissa, type: u8 }
      - { id: compression, type: str, size: 4, if: _root.form == "AIFC" and _io.size >= 22 }
    instances:
      sample_rate:
        value: rate_mantissa >> (16446 - rate_exponent)
        if: rate_exponent >= 16383 and rate_exponent <= 16446
        doc: In hertz, rounded down from a float of 80 bits.
  sound:
    seq:
      - { id: offset, type: u4 }
      - { id: block_size, type: u4 }
      - { id: samples, size-eos: true }
  text:
    seq:
      - { id: text, type: str, size-eos: true }
