meta:
  id: tzif
  title: Time zone information (TZif)
  license: MIT
  endian: be
  encoding: ASCII
  -probe: '^TZif'
doc: When the clocks of one place have changed, and the rule for later years.
doc-ref: RFC 9636
seq:
  - id: legacy
    type: block(4)
    doc: With times of 32 bits. If there is a second block, readers pass over this one.
  - id: current
    type: block(8)
    if: legacy.version != version::v1
    doc: With times of 64 bits.
  - id: footer
    type: footer
    if: legacy.version != version::v1
types:
  block:
    params:
      - id: time_size
        type: u1
    seq:
      - id: magic
        contents: TZif
      - id: version
        type: u1
        enum: version
      - id: reserved
        size: 15
      - id: universal_flag_count
        type: u4
      - id: standard_flag_count
        type: u4
      - id: leap_second_count
        type: u4
      - id: transition_count
        type: u4
      - id: local_time_count
        type: u4
      - id: names_size
        type: u4
      - id: transition_times
        type:
          switch-on: time_size
          cases: { 4: s4, 8: s8 }
        repeat: expr
        repeat-expr: transition_count
        doc: In seconds since 1970 began, in universal time.
      - id: transition_targets
        type: u1
        repeat: expr
        repeat-expr: transition_count
        doc: Which of the local times starts at each transition.
      - id: local_times
        type: local_time
        repeat: expr
        repeat-expr: local_time_count
      - id: names
        type: names
        size: names_size
      - id: leap_seconds
        type: leap_second
        repeat: expr
        repeat-expr: leap_second_count
      - id: standard_flags
        type: u1
        repeat: expr
        repeat-expr: standard_flag_count
        doc: 1 where a local time's transitions were given in standard time, and 0 for the wall clock.
      - id: universal_flags
        type: u1
        repeat: expr
        repeat-expr: universal_flag_count
        doc: 1 where a local time's transitions were given in universal time.
  local_time:
    to-string: name
    seq:
      - id: offset
        type: s4
        doc: Seconds to add to universal time.
      - id: is_daylight_saving
        type: u1
        valid:
          max: 1
      - id: name_offset
        type: u1
    instances:
      name:
        io: _parent.names._io
        pos: name_offset
        type: strz
  names:
    seq:
      - id: names
        type: strz
        repeat: eos
  leap_second:
    seq:
      - id: time
        type:
          switch-on: _parent.time_size
          cases: { 4: s4, 8: s8 }
      - id: correction
        type: s4
        doc: The sum of all leap seconds so far.
  footer:
    seq:
      - id: line_feed
        contents: [10]
      - id: rule
        type: str
        terminator: 10
        doc: For times after the last transition, as the TZ variable of POSIX would give it.
enums:
  version:
    0: v1
    0x32: v2
    0x33: v3
    0x34: v4
