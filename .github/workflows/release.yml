# Builds the packages for a tag such as v1.2.3, and attaches them to a draft of its release.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      matrix:
        os: [ubuntu-24.04, macos-15]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - uses: actions/setup-node@v5
        with:
          node-version: 20
      - run: rustup default stable && rustup update --no-self-update stable
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install --yes --no-install-recommends gcc-mingw-w64-x86-64
      - run: packaging/build "$RUNNER_TEMP/packages"
      - name: Install the wheel, and see that it has the tag's version
        run: |
          pip install --no-index --find-links "$RUNNER_TEMP/packages" ampersat
          test "$(ampersat --version)" = "ampersat ${GITHUB_REF_NAME#v}"
          test "$(ampersat eval "&A SETA C'D'+1")" = "&A = 197"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.os }}
          path: ${{ runner.temp }}/packages

  release:
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          path: built
      - name: Join the packages and their checksums
        run: |
          mv built/*/ampersat-* .
          cat built/*/SHA256SUMS > SHA256SUMS
          sha256sum --check SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --notes "See CHANGELOG.md." ampersat-* SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
