# Run it through `npm run package`, which stages the starter models and a Whisper for any processor.
appId: org.antiphon.studio
productName: Antiphon
artifactName: antiphon-${version}-${os}-${arch}.${ext}
directories:
  output: release
icon: renderer/public/icon.png
files:
  - bin/**
  - dist/**
  - '!dist/engines/whisper.node'
  - '!dist/types/**'
  # Electron is the runtime here, so the packaged Nodes stay out. So does what only fills the place of CUDA.
  - '!node_modules/node-{bin-darwin,darwin,linux,win}-*/**'
  - '!node_modules/@node-llama-cpp/*-cuda*/**'
extraResources:
  - from: release/staged
    to: app
# Every addon is N-API, and each must stay beside the libraries that it loads.
npmRebuild: false
asar: false
linux:
  target: [AppImage, deb]
  category: AudioVideo
  maintainer: The Antiphon contributors
deb:
  depends:
    [libgtk-3-0, libnss3, libgbm1, libxtst6, libxt6, libxrandr2, libasound2, libasound2-plugins, libpulse0, libgomp1]
mac:
  target: dmg
  category: public.app-category.productivity
  entitlements: scripts/entitlements.plist
  entitlementsInherit: scripts/entitlements.plist
  extendInfo:
    NSMicrophoneUsageDescription: Antiphon listens while you dictate or record.
win:
  target: nsis
