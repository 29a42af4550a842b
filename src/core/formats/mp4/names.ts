const namesOf = (text: string): Map<string, string> =>
  new Map(text.split(/\s*[|\n]\s*/).map((entry) => [entry.slice(0, 4), entry.slice(5)]))

export const codecNames =
  namesOf(`avc1 H.264|avc3 H.264|hvc1 H.265|hev1 H.265|vvc1 H.266|av01 AV1|vp08 VP8|vp09 VP9
  mp4v MPEG-4 Visual|s263 H.263|jpeg JPEG|apch ProRes|apcn ProRes|apcs ProRes|apco ProRes|ap4h ProRes
  encv Encrypted video|enca Encrypted audio|mp4a MPEG-4 audio|alac Apple Lossless|Opus Opus|fLaC FLAC|ac-3 AC-3
  ec-3 E-AC-3|samr AMR|sowt PCM|twos PCM|lpcm PCM|ipcm PCM|tx3g Timed text|wvtt WebVTT|tmcd Timecode
  raw  Uncompressed|grid Grid of tiles|Exif Exif data|mime Typed data`)

export const handlerNames =
  namesOf(`vide Video|soun Sound|pict Pictures|auxv Auxiliary video|text Text|sbtl Subtitles
  subt Subtitles|hint Streaming hints|meta Timed metadata|tmcd Timecode|mdir iTunes tags|mdta Keyed tags`)

export const boxNames =
  namesOf(`ftyp File type|styp Segment type|moov Movie|mdat Media data|free Unused|skip Unused
  wide Room for a 64-bit size|uuid Extension|mvhd Movie header|trak Track|tkhd Track header|tref Track references
  edts Edits|elst Edit list|mdia Media|mdhd Media header|hdlr Handler|minf Media information|vmhd Video header
  smhd Sound header|dinf Data information|dref Data references|stbl Sample tables|stsd Sample descriptions
  stts Sample durations|ctts Composition offsets|stss Key frames|stsc Samples in each chunk|stsz Sample sizes
  stz2 Compact sample sizes|stco Chunk offsets|co64 64-bit chunk offsets|sdtp Sample dependencies
  sgpd Sample group descriptions|sbgp Sample groups|mvex Fragment defaults|mehd Duration with fragments
  trex Track defaults|moof Fragment|mfhd Fragment header|traf Track fragment|tfhd Track fragment header
  tfdt Decode time|trun Run of samples|sidx Segment index|mfra Fragment index|tfra Track fragment index
  mfro Size of the fragment index|udta User data|meta Metadata|ilst Tags|keys Tag names|data Value
  pitm Primary item|iloc Item locations|iinf Items|infe Item|iref Item references|idat Item data
  iprp Item properties|ipco Properties|ipma Properties of each item|ispe Picture size|pixi Bits of each channel
  irot Rotation|imir Mirroring|clap Cropping|auxC Auxiliary type|colr Colour|pasp Pixel shape|btrt Bit rate
  avcC H.264 settings|hvcC H.265 settings|av1C AV1 settings|vpcC VP8 or VP9 settings|esds Stream descriptor
  dOps Opus settings|sinf Protection|frma Original format|schm Protection scheme|pssh Protection system
  cmov Compressed movie|©nam Title|©ART Artist|aART Album artist|©alb Album|©day Date|©too Encoder|©cmt Comment
  ©gen Genre|©wrt Composer|©xyz Place|trkn Track number|disk Disc number|covr Cover`)
