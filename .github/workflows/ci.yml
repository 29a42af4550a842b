name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test-and-package:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm

      - name: Install Electron's libraries, a display and the tools that tests compare with
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y --no-install-recommends libgtk-3-0t64 libasound2t64 libnss3 libgbm1 xvfb xauth \
            $(node --input-type=module --eval "console.log(Object.values((await import('./scripts/setup/system.js')).testTools).join(' '))")
          # Ubuntu otherwise denies an uninstalled Chromium the namespaces that its sandbox needs.
          sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0

      - run: npm run build
      - run: npm run lint
      - run: npm run typecheck
      - run: npm test
      - run: npm run package

      - name: Install the packages and try them
        if: runner.os == 'Linux'
        run: sudo env "PATH=$PATH" npm run test:install

      - uses: actions/upload-artifact@v4
        with:
          name: bytescope-${{ runner.os }}
          if-no-files-found: error
          path: |
            dist/*.deb
            dist/*.tar.gz
            dist/*.dmg
            dist/*.zip
            dist/*.exe
