name: Release

on:
  push:
    tags: ['v*']

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - system: ubuntu-22.04
            program: release/linux-unpacked/antiphon
          - system: macos-14
            program: release/mac-arm64/Antiphon.app/Contents/MacOS/Antiphon
          - system: windows-2022
            program: release/win-unpacked/Antiphon.exe
    runs-on: ${{ matrix.system }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - name: Check the tag, and note where releases are
        run: |
          test "$GITHUB_REF_NAME" = "v$(node -p "require('./package.json').version")"
          npm pkg set "repository=github:$GITHUB_REPOSITORY" "homepage=$GITHUB_SERVER_URL/$GITHUB_REPOSITORY"
      - name: Install system packages
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y xvfb libxtst6 libxt6 libasound2-dev libasound2-plugins libpulse0 libgtk-3-0 libnss3 libgbm1
      - name: Package, and sign where there is a certificate
        env:
          CSC_LINK: ${{ secrets[format('{0}_CERTIFICATE', runner.os)] }}
          CSC_KEY_PASSWORD: ${{ secrets[format('{0}_CERTIFICATE_PASSWORD', runner.os)] }}
          APPLE_ID: ${{ secrets.APPLE_ID }}
          APPLE_APP_SPECIFIC_PASSWORD: ${{ secrets.APPLE_APP_SPECIFIC_PASSWORD }}
          APPLE_TEAM_ID: ${{ secrets.APPLE_TEAM_ID }}
        run: |
          # A secret that is not set arrives empty, and an empty link would be taken for a path.
          [ -n "$CSC_LINK" ] || unset CSC_LINK CSC_KEY_PASSWORD APPLE_ID APPLE_APP_SPECIFIC_PASSWORD APPLE_TEAM_ID
          npm run package
      - name: Launch it
        run: ${{ runner.os == 'Linux' && 'xvfb-run -a' || '' }} node e2e/launch.ts "${{ matrix.program }}"
      - name: Make the tarball
        if: runner.os == 'Linux'
        run: npm pack --pack-destination release
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.system }}
          path: release/antiphon-*
          if-no-files-found: error

  publish:
    needs: build
    runs-on: ubuntu-22.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - env:
          GH_TOKEN: ${{ github.token }}
        run: |
          rm -f ./*.blockmap
          sha256sum antiphon-* > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" antiphon-* SHA256SUMS --repo "$GITHUB_REPOSITORY" --generate-notes
