// One row a format: extensions (the usual one first) | MIME spellings (ours first) | name | traits.
// `text` is written as text. `container` gives way to a format built on it. `weak` has a signature so short
// that file-type's word alone is not enough.

const office = 'application/vnd.openxmlformats-officedocument'
const openDocument = 'application/vnd.oasis.opendocument'

const images = `
png apng|image/png|PNG image
apng png|image/png image/apng|Animated PNG image
mng|video/x-mng|MNG animation
jng|image/x-jng video/x-jng|JNG image
jpg jpeg jpe jfif mpo thm|image/jpeg|JPEG image
jls|image/jls|JPEG-LS image
jxl|image/jxl|JPEG XL image
jxr wdp hdp|image/vnd.ms-photo image/jxr|JPEG XR image
jp2|image/jp2|JPEG 2000 image
j2c j2k jpc|image/j2c image/x-jp2-codestream|JPEG 2000 codestream
jpx jpf|image/jpx|JPEG 2000 extended image
jpm|image/jpm|JPEG 2000 compound image
mj2 mjp2|video/mj2 image/mj2|Motion JPEG 2000 video
gif|image/gif|GIF image
webp|image/webp|WebP image
avif avifs|image/avif|AVIF image
heic heif hif|image/heic|HEIC image
heics heic heif|image/heic-sequence|HEIC image sequence
heif heic hif avif|image/heif|HEIF image
heifs heif heic|image/heif-sequence|HEIF image sequence
bmp dib|image/bmp image/x-ms-bmp|BMP image|weak
ico|image/vnd.microsoft.icon image/x-icon|Windows icon|weak
cur|image/x-win-bitmap|Windows cursor|weak
ani|application/x-navi-animation|Windows animated cursor
icns|image/icns image/x-icns|Apple icon
tif tiff dng nef arw cr2 pef|image/tiff|TIFF image|container
tga tpic|image/x-tga|TGA image
pcx|image/vnd.zbrush.pcx image/x-pcx|PCX image
pbm pnm|image/x-portable-bitmap|Netpbm bitmap
pgm pnm|image/x-portable-graymap image/x-portable-greymap|Netpbm greymap
ppm pnm|image/x-portable-pixmap|Netpbm pixmap
pam|image/x-portable-arbitrarymap|Netpbm arbitrary map
xbm h|image/x-xbitmap|X bitmap|text
xpm|image/x-xpixmap image/x-xpmi|X pixmap|text
svg xml|image/svg+xml|SVG image|text
psd psb|image/vnd.adobe.photoshop|Photoshop image
xcf|image/x-xcf|GIMP image
bpg|image/bpg|BPG image
flif|image/flif|FLIF image
qoi|image/qoi image/x-qoi|QOI image
exr|image/x-exr|OpenEXR image
hdr|image/vnd.radiance|Radiance HDR image
dds|image/vnd-ms.dds image/x-dds|DirectDraw surface
ktx ktx2|image/ktx|KTX texture
wmf|image/wmf|Windows metafile
emf|image/emf|Enhanced metafile
djvu djv|image/vnd.djvu|DjVu document
dcm dicom|application/dicom|DICOM image
cr2|image/x-canon-cr2|Canon CR2 raw image
cr3|image/x-canon-cr3|Canon CR3 raw image
arw|image/x-sony-arw|Sony raw image
dng|image/x-adobe-dng|Digital Negative raw image
nef nrw|image/x-nikon-nef|Nikon raw image
orf|image/x-olympus-orf|Olympus raw image
raf|image/x-fuji-raf image/x-fujifilm-raf|Fujifilm raw image
rw2|image/x-panasonic-rw2|Panasonic raw image
icc icm|application/vnd.iccprofile|ICC colour profile
mie|application/x-mie|MIE metadata`

const audioAndVideo = `
mp3 mpga|audio/mpeg|MP3 audio|weak
mp2 mpa mpga|audio/mpeg|MPEG layer II audio|weak
mp1 mpa mpga|audio/mpeg|MPEG layer I audio|weak
aac adts|audio/aac audio/x-hx-aac-adts|AAC audio|weak
ac3 eac3|audio/vnd.dolby.dd-raw|Dolby Digital audio|weak
wav wave bwf rf64|audio/wav audio/x-wav audio/vnd.wave|WAV audio
aif aiff aifc|audio/aiff audio/x-aiff|AIFF audio
au snd|audio/basic|Sun audio
flac|audio/flac audio/x-flac|FLAC audio
ogg oga|audio/ogg|Ogg Vorbis audio
oga ogg|audio/ogg|Ogg FLAC audio
opus ogg oga|audio/ogg|Opus audio
spx ogg oga|audio/ogg|Speex audio
ogv ogg|video/ogg|Ogg Theora video
ogm ogv ogg|video/ogg|Ogg Media video
ogx ogg oga ogv|application/ogg|Ogg stream|container
m4a mp4 m4b m4r|audio/mp4 audio/x-m4a|MPEG-4 audio
m4b m4a mp4|audio/mp4|MPEG-4 audiobook
f4a m4a mp4|audio/mp4|Flash MPEG-4 audio
f4b m4b mp4|audio/mp4|Flash MPEG-4 audiobook
mp4 m4v m4a m4b mov m4s|video/mp4|MPEG-4 video
m4v mp4|video/x-m4v|iTunes video
m4p m4a mp4|video/mp4|Protected iTunes media
f4v mp4|video/mp4|Flash MPEG-4 video
f4p mp4|video/mp4|Protected Flash MPEG-4 video
mov qt mp4|video/quicktime|QuickTime video
3gp mp4|video/3gpp|3GPP video
3g2 mp4|video/3gpp2|3GPP2 video
mkv mka mks webm|video/x-matroska video/matroska|Matroska video
webm weba mkv|video/webm|WebM video
avi divx|video/x-msvideo video/vnd.avi|AVI video
mpg mpeg m1v m2v vob|video/mpeg video/mp1s video/mp2p|MPEG video
mts m2ts ts|video/mp2t|MPEG transport stream|weak
flv|video/x-flv|Flash video
asf wmv wma|application/vnd.ms-asf|ASF media|container
wmv asf wma|video/x-ms-asf video/x-ms-wmv|Windows Media video
wma asf|audio/x-ms-asf audio/x-ms-wma|Windows Media audio
rm rmvb ra|application/vnd.rn-realmedia|RealMedia
ra rm|audio/x-pn-realaudio|RealAudio
mxf|application/mxf|MXF media
mid midi kar|audio/midi|MIDI sequence
amr|audio/amr|AMR audio
ape|audio/ape audio/x-ape|Monkey's Audio
wv|audio/wavpack audio/x-wavpack|WavPack audio
mpc|audio/x-musepack|Musepack audio
dsf|audio/x-dsf|DSD audio
qcp|audio/qcelp|QCELP audio
voc|audio/x-voc|Creative Voice audio
mod|audio/x-mod|Tracker module|container
it|audio/x-it|Impulse Tracker module
s3m|audio/x-s3m|Scream Tracker module
xm|audio/x-xm|FastTracker module`

const archives = `
zip|application/zip|ZIP archive|container
gz tgz svgz emz|application/gzip application/x-gzip|gzip data|container
tar.gz tgz gz|application/gzip|gzip-compressed tar archive
tar ova|application/x-tar application/x-gtar|tar archive
bz2 tbz2 tbz|application/x-bzip2|bzip2 data
xz txz|application/x-xz|XZ data
lzma|application/x-lzma|LZMA data
lz|application/x-lzip|lzip data
lz4|application/x-lz4|LZ4 data
zst tzst|application/zstd|Zstandard data
Z|application/x-compress|Unix compress data|weak
zlib zz|application/zlib|zlib data|container
7z cb7|application/x-7z-compressed|7-Zip archive
rar cbr|application/vnd.rar application/x-rar application/x-rar-compressed|RAR archive
cab msu|application/vnd.ms-cab-compressed|Cabinet archive
ace|application/x-ace-compressed|ACE archive
arj|application/x-arj|ARJ archive|weak
lzh lha|application/x-lzh-compressed|LHA archive
cpio|application/x-cpio|cpio archive|weak
ar a lib rlib|application/x-archive application/x-unix-archive|ar archive|container
deb udeb ipk|application/vnd.debian.binary-package application/x-deb|Debian package
rpm|application/x-rpm|RPM package
asar|application/x-asar|Electron archive
jar war ear zip|application/java-archive|Java archive
apk zip|application/vnd.android.package-archive|Android package
xpi zip|application/x-xpinstall|Firefox extension
crx|application/x-google-chrome-extension application/x-chrome-extension|Chrome extension
dmg|application/x-apple-diskimage|Apple disk image
iso img|application/x-iso9660-image|ISO 9660 disc image`

const documents = `
pdf ai|application/pdf|PDF document
ps ai eps|application/postscript|PostScript document|text container
eps epsf ps ai|application/eps image/x-eps|Encapsulated PostScript|text
rtf doc|application/rtf text/rtf|RTF document|text
epub|application/epub+zip|EPUB book
mobi azw azw3 prc|application/x-mobipocket-ebook|Mobipocket book
chm|application/vnd.ms-htmlhelp|Compiled HTML help
indd|application/x-indesign application/x-adobe-indesign|InDesign document
cfb doc xls ppt msi msg vsd pub|application/x-cfb application/x-ole-storage application/cdfv2|Compound file|container
doc dot|application/msword|Word 97-2003 document
xls xlt xla|application/vnd.ms-excel|Excel 97-2003 workbook
ppt pps pot|application/vnd.ms-powerpoint|PowerPoint 97-2003 presentation
msi msp|application/x-msi|Windows Installer package
msg|application/vnd.ms-outlook|Outlook message
pst ost|application/vnd.ms-outlook|Outlook mailbox
docx docm dotx dotm|${office}.wordprocessingml.document|Word document
dotx|${office}.wordprocessingml.template|Word template
docm|application/vnd.ms-word.document.macroenabled.12|Word document with macros
dotm|application/vnd.ms-word.template.macroenabled.12 application/vnd.ms-word.template.macroenabledtemplate|Word template with macros
xlsx xlsm xltx xltm xlsb|${office}.spreadsheetml.sheet|Excel workbook
xltx|${office}.spreadsheetml.template|Excel template
xlsm|application/vnd.ms-excel.sheet.macroenabled.12|Excel workbook with macros
xltm|application/vnd.ms-excel.template.macroenabled.12|Excel template with macros
pptx pptm potx potm ppsx ppsm|${office}.presentationml.presentation|PowerPoint presentation
potx|${office}.presentationml.template|PowerPoint template
ppsx|${office}.presentationml.slideshow|PowerPoint show
pptm|application/vnd.ms-powerpoint.presentation.macroenabled.12|PowerPoint presentation with macros
potm|application/vnd.ms-powerpoint.template.macroenabled.12|PowerPoint template with macros
ppsm|application/vnd.ms-powerpoint.slideshow.macroenabled.12|PowerPoint show with macros
vsdx|application/vnd.visio application/vnd.ms-visio.drawing.main+xml|Visio drawing
odt|${openDocument}.text|OpenDocument text
ott|${openDocument}.text-template|OpenDocument text template
ods|${openDocument}.spreadsheet|OpenDocument spreadsheet
ots|${openDocument}.spreadsheet-template|OpenDocument spreadsheet template
odp|${openDocument}.presentation|OpenDocument presentation
otp|${openDocument}.presentation-template|OpenDocument presentation template
odg|${openDocument}.graphics|OpenDocument drawing
otg|${openDocument}.graphics-template|OpenDocument drawing template
key|application/vnd.apple.keynote|Keynote presentation
pages|application/vnd.apple.pages|Pages document
numbers|application/vnd.apple.numbers|Numbers spreadsheet
ttf otf|font/ttf font/sfnt|TrueType font|weak
otf|font/otf application/vnd.ms-opentype|OpenType font
ttc otc|font/collection|Font collection
woff|font/woff|WOFF font
woff2|font/woff2|WOFF2 font
eot|application/vnd.ms-fontobject|Embedded OpenType font`

const programsAndData = `
elf so o ko out axf node|application/x-elf application/x-executable application/x-sharedlib application/x-pie-executable application/x-object application/x-coredump|ELF file
exe dll sys efi scr ocx com node pyd|application/vnd.microsoft.portable-executable application/x-msdownload application/x-dosexec application/x-ms-ne-executable|Windows or DOS program|weak
macho dylib o so bundle node|application/x-mach-binary|Mach-O program
class|application/java-vm application/x-java-applet|Java class
wasm|application/wasm|WebAssembly module
pyc|application/x-bytecode.python|Python bytecode
swf|application/x-shockwave-flash|Flash movie|weak
nes|application/x-nintendo-nes-rom application/x-nes-rom|NES ROM
lnk|application/x-ms-shortcut application/x.ms.shortcut|Windows shortcut
alias|application/x.apple.alias|macOS alias
dat hve|application/x-ft-windows-registry-hive|Windows registry hive
sqlite sqlite3 db db3 gpkg mbtiles|application/vnd.sqlite3 application/x-sqlite3|SQLite database
parquet|application/vnd.apache.parquet application/x-parquet|Parquet table
arrow feather|application/vnd.apache.arrow.file application/x-apache-arrow|Arrow table
avro|application/avro|Avro data
h5 hdf5 nc mat|application/x-hdf5|HDF5 data
npy|application/x-numpy-data|NumPy array
sav zsav|application/x-spss-sav|SPSS data
jmp|application/x-jmp-data|JMP data table
shp shx|application/x-esri-shape|Esri shapefile
pcap cap|application/vnd.tcpdump.pcap|Packet capture
pcapng pcap|application/x-pcapng|Packet capture (pcapng)
torrent|application/x-bittorrent|BitTorrent metadata
mo gmo|application/x-gettext-translation|gettext catalogue
stl|model/stl|STL model|weak
3mf|model/3mf|3MF model
glb vrm|model/gltf-binary|glTF binary model
fbx|application/x.autodesk.fbx|FBX model
drc|application/vnd.google.draco|Draco mesh
blend|application/x-blender|Blender scene
skp|application/vnd.sketchup.skp|SketchUp model
dwg|image/vnd.dwg|AutoCAD drawing`

const texts = `
txt|text/plain|Plain text|text container
xml|application/xml text/xml|XML document|text container
html htm|text/html|HTML document|text
xhtml xht|application/xhtml+xml|XHTML document|text
json|application/json|JSON data|text
ndjson jsonl|application/x-ndjson|JSON lines|text
csv|text/csv|CSV table|text
js mjs cjs|text/javascript application/javascript|JavaScript source|text
c h|text/x-c|C source|text
cpp cc hpp|text/x-c++|C++ source|text
java|text/x-java|Java source|text
py|text/x-python text/x-script.python|Python source|text
rb|text/x-ruby|Ruby source|text
pl pm|text/x-perl|Perl source|text
php|text/x-php|PHP source|text
sh bash|text/x-shellscript|Shell script|text
bat cmd|text/x-msdos-batch|Batch file|text
tex|text/x-tex|TeX document|text
diff patch|text/x-diff|Patch|text
eml|message/rfc822|Email message|text
ics|text/calendar|iCalendar data|text
vcf vcard|text/vcard|vCard contact|text
vtt|text/vtt|WebVTT subtitles|text
srt|application/x-subrip|SubRip subtitles|text
reg|text/x-ms-regedit application/x-ms-regedit|Windows registry script|text
pgp gpg asc|application/pgp-encrypted|PGP message|text
pem crt cer key|application/x-pem-file|PEM data|text`

export const knownFormatRows: string[] = [images, audioAndVideo, archives, documents, programsAndData, texts]
  .join('')
  .trim()
  .split('\n')
