meta:
  id: midi
  title: Standard MIDI file
  file-extension: [mid, midi, kar]
  license: MIT
  endian: be
  encoding: UTF-8
  -probe: '^MThd\0\0\0'
seq:
  - { id: magic, contents: MThd }
  - { id: header_size, type: u4 }
  - { id: layout, type: u2, enum: layout }
  - { id: track_count, type: u2 }
  - { id: division, type: s2, doc: 'Ticks in a quarter note. If negative, frames a second and ticks a frame.' }
  - { id: header_rest, size: header_size - 6, if: header_size > 6 }
  - { id: tracks, type: chunk, repeat: expr, repeat-expr: track_count }
types:
  chunk:
    seq:
      - { id: kind, type: str, size: 4, pad-right: 32 }
      - { id: size, type: u4 }
      - { id: body, size: size, type: { switch-on: kind, cases: { '"MTrk"': track } } }
  track:
    seq:
      - id: events
        type: 'event(_index == 0 ? 0 : events[_index - 1].running_status)'
        repeat: until
        repeat-until: _io.eof or (_.first == 0xff and _.meta_kind == meta_kind::end_of_track)
        if: _io.size > 0
  event:
    params:
      - { id: status_before, type: u1 }
    seq:
      - { id: delay, type: quantity, doc: In ticks since the event before. }
      - { id: first, type: u1, doc: 'A status or, below 128, the first data byte under the last status.' }
      - { id: meta_kind, type: u1, enum: meta_kind, if: first == 0xff }
      - { id: size, type: quantity, if: has_size }
      - id: data
        size: >-
          has_size ? size.value : first > 0xf0 ? (first == 0xf2 ? 2 : first == 0xf1 or first == 0xf3 ? 1 : 0)
          : (running_status >> 5 == 6 ? 1 : 2) - (first < 128 ? 1 : 0)
    instances:
      has_size: { value: first == 0xff or first == 0xf0 or first == 0xf7 }
      running_status: { value: 'first >= 128 and first < 0xf0 ? first : status_before' }
      message: { value: running_status >> 4, enum: message, if: first < 0xf0 }
      channel: { value: running_status & 15, if: first < 0xf0 }
  quantity:
    to-string: value.to_s
    seq:
      - { id: bytes, type: u1, repeat: until, repeat-until: _ < 128 }
    instances:
      value:
        value: >-
          bytes.last + (bytes.size > 1 ? (bytes[bytes.size - 2] & 127) << 7 : 0)
          + (bytes.size > 2 ? (bytes[bytes.size - 3] & 127) << 14 : 0)
          + (bytes.size > 3 ? (bytes[bytes.size - 4] & 127) << 21 : 0)
enums:
  layout:
    0: one_track
    1: simultaneous_tracks
    2: independent_tracks
  message:
    8: note_off
    9: note_on
    10: key_pressure
    11: control_change
    12: program_change
    13: channel_pressure
    14: pitch_bend
  meta_kind:
    0: sequence_number
    1: text
    2: copyright
    3: track_name
    4: instrument
    5: lyric
    6: marker
    7: cue
    0x20: channel_prefix
    0x21: port
    0x2f: end_of_track
    0x51: tempo
    0x54: smpte_offset
    0x58: time_signature
    0x59: key_signature
    0x7f: sequencer_data
