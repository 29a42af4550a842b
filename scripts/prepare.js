// npm runs this before it packs the project or installs it from git.
import { ensureBuild } from './setup/checkout.js'
import { main } from './setup/process.js'

const {
  npm_config_global: global,
  npm_config_install_links: copies,
  _PACOTE_NO_PREPARE_: gitUrl,
} = process.env

await main(() => {
  // Otherwise npm links the command to its temporary clone, and then deletes the clone.
  if (gitUrl && global === 'true' && copies !== 'true')
    throw new Error('A global install from git needs one more flag: npm install --global --install-links URL')
  ensureBuild()
})
