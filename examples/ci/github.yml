# SPDX-License-Identifier: MIT
# A workflow for GitHub. Your repository has this project as the submodule vidadc.
name: Firmware

on: [push, pull_request]

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          submodules: true
      # Put your own build here.
      - run: sudo apt-get update && sudo apt-get install -y gcc-arm-none-eabi && make my.elf
      - uses: ./vidadc
        with:
          arguments: >-
            --firmware my.elf --machine b-l475e-iot01a --modes 640x480@60
            --wire scl=PB8,sda=PB9,hsout=PA0,vsout=PA1
