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
  - LICENSE
  - NOTICE.md
npmRebuild: false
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
  category: Science
  maintainer: The Firstmover authors
  synopsis: Leader and follower markets under uncertainty
mac:
  target: dmg
  category: public.app-category.finance
win:
  target: nsis
nsis:
  oneClick: false
  # Windows registers file associations only for an install for all users.
  perMachine: true
