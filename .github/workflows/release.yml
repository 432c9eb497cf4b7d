name: Test and build installers

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22, cache: npm }
      - run: sudo apt-get update && sudo apt-get install -y xvfb poppler-utils
      - run: sudo apt-get install -y --no-install-recommends texlive-latex-base texlive-latex-recommended fonts-wqy-microhei
      # Ubuntu 24.04 otherwise denies Chromium the user namespaces that its sandbox needs.
      - run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - run: npm ci
      - name: Download the Electron that ships
        run: npx install-electron
      - run: npm run lint && npm run typecheck
      - run: npm test && npm run test:full
        env: { FAIL_IF_SKIPPED: 1, CHROMIUM_PATH: /usr/bin/google-chrome }

  installers:
    needs: test
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22, cache: npm }
      - run: npm ci
      # A deb package must name a home page.
      - run: npm run release -- -c.extraMetadata.homepage=${{ github.server_url }}/${{ github.repository }}
        shell: bash
        # The signature is ad hoc and uses no secret, so a pull request's build may have it too.
        env: { CSC_IDENTITY_AUTO_DISCOVERY: false, CSC_FOR_PULL_REQUEST: true }
      - uses: actions/upload-artifact@v4
        with:
          name: firstmover-${{ matrix.os }}
          if-no-files-found: error
          path: |
            release/*.AppImage
            release/*.deb
            release/*.dmg
            release/*.exe
