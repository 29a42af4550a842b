meta:
  id: ar
  title: ar archive or Debian package
  file-extension: [a, ar, deb, udeb, lib]
  license: MIT
  encoding: UTF-8
  -probe: '^!<arch>\n'
seq:
  - { id: magic, contents: "!<arch>\n" }
  - { id: members, type: member, repeat: eos }
types:
  member:
    to-string: 'has_long_name ? long_name : name'
    seq:
      - { id: name, type: str, size: 16, pad-right: 32, doc: '"/" is the symbol index, "//" the list of long names, and "/N" the name at N in that list.' }
      - { id: modified, type: str, size: 12, pad-right: 32 }
      - { id: owner, type: str, size: 6, pad-right: 32 }
      - { id: group, type: str, size: 6, pad-right: 32 }
      - { id: mode, type: str, size: 8, pad-right: 32 }
      - { id: size, type: str, size: 10, pad-right: 32 }
      - { id: header_end, contents: "`\n" }
      - { id: long_name, type: strz, size: long_name_size, if: has_long_name }
      - { id: data, size: size.to_i - long_name_size }
      - { id: padding, size: 1, if: size.to_i % 2 == 1 and not _io.eof }
    instances:
      has_long_name: { value: 'name.length > 3 and name.substring(0, 3) == "#1/"', doc: BSD puts it before the data. }
      long_name_size: { value: 'has_long_name ? name.substring(3, name.length).to_i : 0' }
