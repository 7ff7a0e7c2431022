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
    container: ${{ matrix.container }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        include:
          # The Linux build needs a system as new as the one that built it, so it is built in an old one, whatever
          # the runner. The privileges are for the clean root that tests it.
          - { system: linux, runner: ubuntu-latest, container: { image: "debian:12", options: --privileged } }
          - { system: windows, runner: windows-latest }
          - { system: macos, runner: macos-latest }
    defaults:
      run:
        shell: bash
    env:
      DEBIAN_FRONTEND: noninteractive
      PYTHONUTF8: "1"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        if: matrix.system != 'linux'
        with:
          python-version: "3.11"

      - name: Install the Linux tools, and the libraries to bundle
        if: matrix.system == 'linux'
        run: |
          apt-get update
          apt-get install --yes --no-install-recommends binutils ca-certificates libpython3.11 python-is-python3 \
            python3-venv debootstrap imagemagick x11-utils xvfb libdbus-1-3 libfontconfig1 libglib2.0-0 \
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
        run: python packaging/verify.py ${{ matrix.system }}

      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.system }}
          path: dist/*
          if-no-files-found: error
