meta:
  id: dicom
  title: DICOM medical image
  file-extension: [dcm, dicom]
  license: MIT
  endian: le
  encoding: UTF-8
  -probe: '^.{128}DICM\x02\0'
seq:
  - { id: preamble, size: 128 }
  - { id: magic, contents: DICM }
  - id: file_meta
    type: 'meta_element(_index == 0 ? "" : file_meta[_index - 1].syntax)'
    repeat: until
    repeat-until: _.is_last
  - { id: data_set, type: data_set, size-eos: true, if: not is_deflated }
  - { id: deflated_data_set, size-eos: true, if: is_deflated }
instances:
  transfer_syntax: { value: file_meta.last.syntax }
  is_deflated:
    value: >-
      transfer_syntax == "1.2.840.10008.1.2.1.99" or transfer_syntax == "1.2.840.10008.1.2.4.95"
      or transfer_syntax == "1.2.840.10008.1.2.4.205"
types:
  meta_element:
    params:
      - { id: syntax_before, type: str }
    seq:
      - { id: group, type: u2 }
      - { id: number, type: u2 }
      - { id: vr, type: str, size: 2, doc: The kind of value. }
      - { id: short_size, type: u2 }
      - { id: long_size, type: u4, if: is_long }
      - { id: text, type: strz, size: short_size, if: not is_long and vr != "UL" }
      - { id: value, size: 'is_long ? long_size : short_size', if: is_long or vr == "UL" }
    instances:
      is_long: { value: vr == "OB" or vr == "UN" or vr == "UR" }
      syntax: { value: 'number == 0x10 ? text : syntax_before' }
      next_group: { pos: _io.pos, type: u2, if: _io.size - _io.pos >= 2 }
      is_last: { value: _io.size - _io.pos < 2 or next_group != 2 }
  data_set:
    seq:
      - { id: elements, type: 'element(is_explicit, false)', repeat: eos }
    instances:
      first_vr: { pos: 4, size: 2, if: _io.size >= 6 }
      is_explicit:
        value: _io.size >= 6 and first_vr.min >= 0x41 and first_vr.max <= 0x5a
        doc: Whether elements name their kind of value. Some files belie their transfer syntax in this.
  nested:
    params:
      - { id: is_explicit, type: bool }
      - { id: in_pixels, type: bool }
    seq:
      - { id: elements, type: 'element(is_explicit, in_pixels)', repeat: eos }
  element:
    meta:
      endian:
        switch-on: _root.transfer_syntax
        cases: { '"1.2.840.10008.1.2.2"': be, _: le }
    params:
      - { id: is_explicit, type: bool }
      - { id: in_pixels, type: bool }
    seq:
      - { id: group, type: u2 }
      - { id: number, type: u2 }
      - { id: vr, type: str, size: 2, if: has_vr, doc: The kind of value. }
      - { id: reserved, type: u2, if: has_vr and is_long }
      - id: size
        type: { switch-on: is_long, cases: { true: u4, false: u2 } }
        doc: All ones if a delimiter ends the value.
      - id: items
        type: element(is_explicit and kind != "UN", tag == tag::pixel_data)
        repeat: until
        repeat-until: _.tag == tag::item_end or _.tag == tag::sequence_end
        if: size == 0xffffffff
      - id: value
        size: size
        if: size != 0xffffffff and size > 0
        type:
          switch-on: 'tag == tag::item and not in_pixels ? "SQ" : is_text ? "text" : size == 2 and kind == "US" ? "US" : kind == "SQ" ? "SQ" : ""'
          cases: { '"SQ"': 'nested(is_explicit, false)', '"text"': text, '"US"': short }
    instances:
      tag: { value: group << 16 | number, enum: tag }
      has_vr: { value: is_explicit and group != 0xfffe }
      kind: { value: 'has_vr ? vr : ""' }
      is_long:
        value: >-
          not has_vr or kind == "OB" or kind == "OD" or kind == "OF" or kind == "OL" or kind == "OV" or kind == "OW"
          or kind == "SQ" or kind == "SV" or kind == "UC" or kind == "UN" or kind == "UR" or kind == "UT" or kind == "UV"
      is_text:
        value: >-
          kind == "AE" or kind == "AS" or kind == "CS" or kind == "DA" or kind == "DS" or kind == "DT" or kind == "IS"
          or kind == "LO" or kind == "LT" or kind == "PN" or kind == "SH" or kind == "ST" or kind == "TM" or kind == "UI"
    types:
      short:
        to-string: number.to_s
        seq:
          - { id: number, type: u2 }
  text:
    to-string: text
    seq:
      - { id: text, type: strz, size-eos: true, eos-error: false }
enums:
  tag:
    0x80016: sop_class
    0x80018: sop_instance
    0x80020: study_date
    0x80060: modality
    0x80070: manufacturer
    0x100010: patient_name
    0x100020: patient_id
    0x280002: samples_per_pixel
    0x280004: photometric_interpretation
    0x280008: frame_count
    0x280010: rows
    0x280011: columns
    0x280100: bits_allocated
    0x280101: bits_stored
    0x7fe00010: pixel_data
    0xfffee000: item
    0xfffee00d: item_end
    0xfffee0dd: sequence_end
