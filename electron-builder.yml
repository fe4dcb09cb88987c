appId: org.antiphon.studio
productName: Antiphon
directories:
  output: release
icon: renderer/public/icon.png
files:
  - bin/**
  - dist/**
  # Electron is the runtime here, so the packaged Nodes stay out.
  - '!node_modules/node-{bin-darwin,darwin,linux,win}-*/**'
# Every addon is N-API, and each must stay beside the libraries that it loads.
npmRebuild: false
asarUnpack:
  - node_modules/**
linux:
  target: [AppImage, deb]
  category: AudioVideo
  maintainer: The Antiphon contributors
mac:
  target: dmg
  category: public.app-category.productivity
  extendInfo:
    NSMicrophoneUsageDescription: Antiphon listens while you dictate or record.
win:
  target: nsis
