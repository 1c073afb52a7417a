<?xml version="1.0" encoding="UTF-8"?>
<!-- SPDX-License-Identifier: MIT -->
<gresources>
  <gresource prefix="/">
    <file>page/chip.js</file>
    <file>page/findings.js</file>
    <file>page/icon.svg</file>
    <file>page/index.html</file>
    <file>page/link.js</file>
    <file>page/machine.js</file>
    <file>page/main.js</file>
    <file>page/mistakes.js</file>
    <file>page/panel.css</file>
    <file>page/pictures.js</file>
    <file>page/scope-drawing.js</file>
    <file>page/scope.js</file>
    <file>page/source.js</file>
    <file>page/traffic.js</file>
    <file>page/verdict.js</file>
    <file>page/widgets.js</file>
  </gresource>
</gresources>
