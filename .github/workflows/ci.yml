# This workflow has never run. `.ci/run` checks it with actionlint, and runs the scripts that it calls.
name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:
    inputs:
      excel_runner:
        description: The label of a Windows runner that has a licensed desktop Excel
        default: excel

permissions:
  contents: read

jobs:
  linux:
    if: github.event_name != 'workflow_dispatch'
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    # LibreOffice's Python bridge must match Python's version, and Debian 12 has both for 3.11.
    container: python:3.11-bookworm
    steps:
      - uses: actions/checkout@v5
        with:
          # The upgrade test builds the last release's zip.
          fetch-depth: 0
      - uses: actions/setup-node@v5
        with:
          node-version: 20
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
          micromamba-binary-path: /usr/local/bin/micromamba
      - run: git config --global --add safe.directory '*'
      - run: bash .ci/run

  desktops:
    if: github.event_name != 'workflow_dispatch'
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      # Without CI set, the tests that need LibreOffice are skipped.
      - run: env -u CI python run.py test
        shell: bash

  build:
    if: github.ref_type == 'tag' || github.event_name == 'workflow_dispatch'
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: bash .ci/release dist
        env:
          TAG: ${{ github.ref_type == 'tag' && github.ref_name || '' }}
      - uses: actions/upload-artifact@v4
        with:
          name: dist
          path: dist

  release:
    if: github.ref_type == 'tag'
    # The desktop jobs have never run, so a failure there must not leave a release without its zip.
    needs: [linux, build]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          name: dist
          path: dist
      - run: gh release upload "$GITHUB_REF_NAME" dist/* --clobber || gh release create "$GITHUB_REF_NAME" dist/* --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}

  excel:
    if: github.event_name == 'workflow_dispatch'
    needs: build
    runs-on: ${{ inputs.excel_runner }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - uses: actions/download-artifact@v5
        with:
          name: dist
      - run: tar -xf job-rotation.zip && .ci\selftest.cmd "Job Rotation" selftest.txt
        shell: cmd
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: selftest
          path: selftest.txt
