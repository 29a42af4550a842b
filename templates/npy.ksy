meta:
  id: npy
  title: NumPy array
  file-extension: npy
  license: MIT
  endian: le
  encoding: UTF-8
  -probe: '^\x93NUMPY'
seq:
  - { id: magic, contents: [0x93, NUMPY] }
  - { id: major_version, type: u1 }
  - { id: minor_version, type: u1 }
  - { id: header_size, type: { switch-on: major_version, cases: { 1: u2, _: u4 } } }
  - { id: header, type: str, size: header_size, doc: 'A Python dictionary of the type, order and shape.' }
  - { id: data, size-eos: true }
