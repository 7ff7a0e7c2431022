# Builds each installer on its own system, installs it, uses it and removes it.
name: Installers

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  installer:
    name: ${{ matrix.system }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 40
    strategy:
      fail-fast: false
      matrix:
        include:
          # The Linux build runs on systems as new as the one that built it, so that one is old.
          - { system: linux, runner: ubuntu-22.04 }
          - { system: windows, runner: windows-latest }
          - { system: macos, runner: macos-latest }
    defaults:
      run:
        shell: bash
    env:
      PYTHONUTF8: "1"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"

      - name: Install the Linux tools, and the libraries to bundle
        if: matrix.system == 'linux'
        run: |
          sudo apt-get update
          sudo apt-get install --yes binutils debootstrap imagemagick x11-utils xvfb \
            libegl1 libgl1 libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0 libxkbcommon-x11-0
      - name: Install NSIS
        if: matrix.system == 'windows'
        run: |
          choco install nsis --yes --no-progress
          echo 'C:\Program Files (x86)\NSIS' >> "$GITHUB_PATH"
      - name: Install a software OpenGL driver
        if: matrix.system == 'windows'
        uses: pyvista/setup-headless-display-action@v3

      - name: Build
        run: python packaging/build.py ${{ matrix.system }}
      - name: Test
        run: ${{ matrix.system == 'linux' && 'sudo' || '' }} "$(which python)" packaging/verify.py ${{ matrix.system }}

      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.system }}
          path: dist/*
          if-no-files-found: error
