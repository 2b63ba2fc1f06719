name: Installers

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  windows:
    runs-on: windows-latest
    env:
      PYTHON_RELEASE: 3.13.7
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - name: Get NSIS and the embeddable Python
        run: |
          choco install nsis --yes --no-progress
          Add-Content $env:GITHUB_PATH "${env:ProgramFiles(x86)}\NSIS"
          $release = $env:PYTHON_RELEASE
          Invoke-WebRequest "https://www.python.org/ftp/python/$release/python-$release-embed-amd64.zip" -OutFile python.zip
      - run: python -m installer.build_windows --python python.zip
      - name: Install, try and uninstall
        run: |
          $folder = "$env:LOCALAPPDATA\Programs\VPP Desk"
          $traces = "$folder\packages", "HKCU:\Software\Classes\VPPDesk.Case",
            "$env:APPDATA\Microsoft\Windows\Start Menu\Programs\VPP Desk.lnk"
          Start-Process (Get-Item dist\*-setup.exe).FullName /S -Wait
          $traces | ForEach-Object { if (-not (Test-Path $_)) { throw "Not installed: $_" } }
          python -m installer.trial "$folder\vppdesk.cmd"
          if ($LASTEXITCODE) { throw "The trial failed." }
          Start-Process "$folder\uninstall.exe" /S -Wait
          $traces | ForEach-Object { if (Test-Path $_) { throw "Left behind: $_" } }
      - uses: actions/upload-artifact@v4
        with:
          name: windows
          path: dist/*-setup.exe
      - run: python installer/start.py --test

  linux:
    # A build runs on its own system's C library and newer ones, so this is the oldest on offer.
    runs-on: ubuntu-22.04
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: sudo apt-get update && sudo apt-get install --yes xvfb xdotool
      - run: python -m installer.rehearse
      - uses: actions/upload-artifact@v4
        with:
          name: linux
          path: dist/*
