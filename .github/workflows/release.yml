name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: windows-latest, program: dist/screenlens/screenlens.exe }
          # The oldest system that Qt supports, since a build runs on no older C library than its own.
          - { os: ubuntu-22.04, program: dist/screenlens/screenlens }
          - { os: macos-latest, program: dist/Screenlens.app/Contents/MacOS/screenlens }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y $(python -c "from gui.shell.system_check import *; print(*missing_packages(window=True))")
      - if: runner.os == 'Windows'
        run: choco install nsis --yes
      - run: python -m pip install --constraint constraints.txt --editable ".[dev]"
      - run: python packaging/build.py
      - run: ${{ matrix.program }} self-test --record dist/screenlens-self-test-${{ runner.os }}.txt
      - uses: actions/upload-artifact@v4
        with:
          name: screenlens-${{ runner.os }}
          path: dist/screenlens[-_]*
