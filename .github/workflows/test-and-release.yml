# This workflow has not been run yet. Delete this line, and its like in docs/development.md, once it has passed.
name: Test and release

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          # The last one becomes `python`. Blender 5.1 and later need the first.
          python-version: |
            3.13
            3.11
      - name: Tests, lint and the manual
        if: runner.os == 'Linux'
        run: sudo env "PATH=$PATH" .ci/run
      - name: Tests
        if: runner.os != 'Linux'
        run: python tools/run_tests.py

  release:
    if: github.ref_type == 'tag'
    needs: test
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Check that the tag is the version
        run: test "$GITHUB_REF_NAME" = "v$(cd tools && python -c 'import build_extension as b; print(b.version())')"
      - name: Build the zips
        run: |
          pip install "bpy==4.5.*"
          python tools/build_extension.py
          python tools/build_extension.py --for-site
      - name: Attach them to a release
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          gh release view "$GITHUB_REF_NAME" || gh release create "$GITHUB_REF_NAME" --verify-tag --notes "docs/upgrading.md says what is new, and what to do when you upgrade."
          gh release upload "$GITHUB_REF_NAME" dist/*.zip --clobber
