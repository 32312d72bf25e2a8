name: Installers

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - if: runner.os == 'Windows'
        run: choco install innosetup --no-progress
      - run: python packaging/build.py

      - name: Install and smoke-test on Linux
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y xvfb debootstrap debian-archive-keyring
          sudo "$(command -v python)" packaging/check_install.py linux
      - name: Install and smoke-test on Windows
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          $folder = "$env:RUNNER_TEMP\EP Workbench"
          Start-Process -Wait (Get-Item dist\*-setup.exe) -ArgumentList '/VERYSILENT', '/CURRENTUSER', "/DIR=`"$folder`""
          python packaging/check_install.py program "$folder\workbench.exe"
      - name: Mount and smoke-test on macOS
        if: runner.os == 'macOS'
        run: |
          hdiutil attach -readonly -mountpoint "$RUNNER_TEMP/image" dist/*.dmg
          python packaging/check_install.py program "$RUNNER_TEMP/image/EP Workbench.app/Contents/MacOS/workbench"

      - uses: actions/upload-artifact@v4
        with:
          name: ep-workbench-${{ matrix.os }}
          path: dist/*
