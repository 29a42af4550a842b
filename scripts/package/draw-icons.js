// Redraws packaging/icons from packaging/icon.svg: node scripts/package/draw-icons.js
import { main, run } from '../setup/process.js'
import { ensureTools } from '../setup/system.js'

await main(() => {
  ensureTools({ 'rsvg-convert': 'librsvg2-bin' }, 'drawing the icons')
  for (const size of ['16', '32', '48', '128', '256', '512'])
    run('rsvg-convert', ['-w', size, '-o', `packaging/icons/${size}x${size}.png`, 'packaging/icon.svg'])
})
