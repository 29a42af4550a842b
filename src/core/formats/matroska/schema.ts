const idsByKind = {
  master: `1A45DFA3 EBML|18538067 Segment|114D9B74 SeekHead|4DBB Seek|1549A966 Info|1F43B675 Cluster|A0 BlockGroup
    75A1 BlockAdditions|A6 BlockMore|1654AE6B Tracks|AE TrackEntry|41E4 BlockAdditionMapping|E0 Video|55B0 Colour
    55D0 MasteringMetadata|7670 Projection|E1 Audio|6D80 ContentEncodings|6240 ContentEncoding|5034 ContentCompression
    5035 ContentEncryption|1C53BB6B Cues|BB CuePoint|B7 CueTrackPositions|1941A469 Attachments|61A7 AttachedFile
    1043A770 Chapters|45B9 EditionEntry|B6 ChapterAtom|80 ChapterDisplay|1254C367 Tags|7373 Tag|63C0 Targets
    67C8 SimpleTag`,
  unsigned: `4286 EBMLVersion|42F7 EBMLReadVersion|42F2 EBMLMaxIDLength|42F3 EBMLMaxSizeLength|4287 DocTypeVersion
    4285 DocTypeReadVersion|53AB SeekID|53AC SeekPosition|2AD7B1 TimestampScale|E7 Timestamp|A7 Position|AB PrevSize
    9B BlockDuration|FA ReferencePriority|EE BlockAddID|D7 TrackNumber|73C5 TrackUID|83 TrackType|B9 FlagEnabled
    88 FlagDefault|55AA FlagForced|55AB FlagHearingImpaired|55AC FlagVisualImpaired|55AE FlagOriginal
    55AF FlagCommentary|9C FlagLacing|6DE7 MinCache|6DF8 MaxCache|23E383 DefaultDuration|55EE MaxBlockAdditionID
    AA CodecDecodeAll|56AA CodecDelay|56BB SeekPreRoll|9A FlagInterlaced|9D FieldOrder|53B8 StereoMode|53C0 AlphaMode
    B0 PixelWidth|BA PixelHeight|54AA PixelCropBottom|54BB PixelCropTop|54CC PixelCropLeft|54DD PixelCropRight
    54B0 DisplayWidth|54BA DisplayHeight|54B2 DisplayUnit|55B1 MatrixCoefficients|55B2 BitsPerChannel
    55B7 ChromaSitingHorz|55B8 ChromaSitingVert|55B9 Range|55BA TransferCharacteristics|55BB Primaries|55BC MaxCLL
    55BD MaxFALL|7671 ProjectionType|9F Channels|6264 BitDepth|5031 ContentEncodingOrder|5032 ContentEncodingScope
    5033 ContentEncodingType|4254 ContentCompAlgo|47E1 ContentEncAlgo|B3 CueTime|F7 CueTrack|F1 CueClusterPosition
    F0 CueRelativePosition|B2 CueDuration|5378 CueBlockNumber|46AE FileUID|45BC EditionUID|45BD EditionFlagHidden
    45DB EditionFlagDefault|45DD EditionFlagOrdered|73C4 ChapterUID|91 ChapterTimeStart|92 ChapterTimeEnd
    98 ChapterFlagHidden|4598 ChapterFlagEnabled|68CA TargetTypeValue|63C5 TagTrackUID|63C9 TagEditionUID
    63C4 TagChapterUID|63C6 TagAttachmentUID|4484 TagDefault`,
  signed: `FB ReferenceBlock|75A2 DiscardPadding|4461 DateUTC`,
  float: `4489 Duration|23314F TrackTimestampScale|B5 SamplingFrequency|78B5 OutputSamplingFrequency
    55D9 LuminanceMax|55DA LuminanceMin`,
  text: `4282 DocType|7384 SegmentFilename|7BA9 Title|4D80 MuxingApp|5741 WritingApp|536E Name|22B59C Language
    22B59D LanguageBCP47|86 CodecID|258688 CodecName|467E FileDescription|466E FileName|4660 FileMediaType
    85 ChapString|437C ChapLanguage|437D ChapLanguageBCP47|437E ChapCountry|63CA TargetType|45A3 TagName
    447A TagLanguage|447B TagLanguageBCP47|4487 TagString`,
  binary: `EC Void|BF CRC-32|73A4 SegmentUUID|3CB923 PrevUUID|3EB923 NextUUID|A3 SimpleBlock|A1 Block
    A5 BlockAdditional|63A2 CodecPrivate|4255 ContentCompSettings|47E2 ContentEncKeyID|465C FileData|4485 TagBinary`,
}

export interface Definition {
  name: string
  kind: keyof typeof idsByKind
}

export const definitions = new Map<number, Definition>(
  Object.entries(idsByKind).flatMap(([kind, list]) =>
    list.split(/\s*[|\n]\s*/).map((entry): [number, Definition] => {
      const [id, name] = entry.split(' ')
      return [parseInt(id, 16), { name, kind: kind as Definition['kind'] }]
    }),
  ),
)

export const valueNames: Record<string, Record<number, string> | undefined> = {
  TrackType: {
    1: 'Video',
    2: 'Audio',
    3: 'Complex',
    16: 'Logo',
    17: 'Subtitles',
    18: 'Buttons',
    32: 'Control',
    33: 'Metadata',
  },
  FlagInterlaced: { 0: 'Unknown', 1: 'Interlaced', 2: 'Progressive' },
  DisplayUnit: { 0: 'Pixels', 1: 'Centimetres', 2: 'Inches', 3: 'Aspect ratio', 4: 'Unknown' },
  Range: { 0: 'Unknown', 1: 'Broadcast', 2: 'Full' },
  ContentEncodingType: { 0: 'Compression', 1: 'Encryption' },
  ContentCompAlgo: { 0: 'zlib', 1: 'bzip2', 2: 'LZO', 3: 'Stripped header' },
}
