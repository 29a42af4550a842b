meta:
  id: safetensors
  title: Safetensors weights
  file-extension: safetensors
  license: MIT
  endian: le
  encoding: UTF-8
  -probe: '^.{4}\0{4}\{'
seq:
  - { id: header_size, type: u8 }
  - { id: header, type: str, size: header_size, doc: 'JSON with the type, shape and place in the data of each tensor.' }
  - { id: data, size-eos: true }
instances:
  opening_brace: { pos: 8, contents: '{' }
