# Runs the checks on each push, and attaches the files of a release to each tag.
name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 120
    container:
      image: rust:1-bookworm
      # The checks mount file systems, to make the root of the QEMU guest.
      options: --privileged --init
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run
      - if: github.ref_type == 'tag'
        run: packaging/release && packaging/check-arm armv6
      - if: github.ref_type == 'tag'
        uses: actions/upload-artifact@v4
        with:
          name: dist
          path: target/dist

  publish:
    if: github.ref_type == 'tag'
    needs: check
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: dist
          path: target/dist
      - run: packaging/publish "$GITHUB_REF_NAME"
        env:
          GH_TOKEN: ${{ github.token }}
