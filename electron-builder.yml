appId: org.firstmover.app
productName: Firstmover
copyright: Copyright © 2026 The Firstmover authors
directories:
  output: release
  buildResources: build
# Everything is bundled into these, so no node_modules go into the app.
files:
  - dist/main/**
  - dist/renderer/**
# Outside the archive, where a user can read them.
extraResources:
  - { from: LICENSE, to: licences/LICENSE.txt }
  - { from: NOTICE.md, to: licences/NOTICE.md }
  - { from: dist/main/THIRD-PARTY-LICENSES.md, to: licences/THIRD-PARTY-LICENSES-main.md }
  - { from: dist/renderer/THIRD-PARTY-LICENSES.md, to: licences/THIRD-PARTY-LICENSES-window.md }
npmRebuild: false
toolsets:
  # The static runtime. The default one needs libfuse2, and its launcher always passes --no-sandbox.
  appimage: 1.0.3
icon: build/icon.png
fileAssociations:
  - ext: firstmover
    name: Firstmover scenario
    description: Firstmover scenario
    mimeType: application/x-firstmover
    role: Editor
linux:
  target: [AppImage, deb]
  executableName: firstmover
  # A single PNG would be installed at its own size alone, and the hicolor theme ends at 512 pixels.
  icon: build/icons
  syncDesktopName: true
  category: Science
  maintainer: The Firstmover authors
  synopsis: Leader and follower markets under uncertainty
deb:
  # This replaces electron-builder's list, which lacks the last three. Ubuntu 24.04 and Debian 13 renamed some with t64;
  # there the old name of ALSA's library could also be met by an emulation that Electron cannot start with.
  depends:
    - libgtk-3-0t64 | libgtk-3-0
    - libnotify4
    - libnss3
    - libxss1
    - libxtst6
    - xdg-utils
    - libatspi2.0-0t64 | libatspi2.0-0
    - libuuid1
    - libsecret-1-0
    - libasound2t64 | libasound2
    - libgbm1
    - libdrm2
  # The default is a library for tray icons, and the app has none.
  recommends: []
dmg:
  artifactName: ${productName}-${version}-${arch}.${ext}
mac:
  target:
    - target: dmg
      arch: [arm64, x64]
  # Electron 45's least.
  minimumSystemVersion: '13.0'
  # An ad hoc signature. Without one, Apple silicon calls a downloaded app damaged.
  identity: '-'
  # It serves only notarisation, and under an ad hoc signature it can refuse Electron's own frameworks.
  hardenedRuntime: false
  category: public.app-category.finance
win:
  target: nsis
nsis:
  oneClick: false
  # It offers "only for me" first, which needs no administrator. electron-builder's manual says that file associations
  # need perMachine, but its FileAssociation.nsh writes them for whichever was chosen.
  perMachine: false
