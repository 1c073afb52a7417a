# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
%YAML 1.2
---
$id: http://devicetree.org/schemas/media/i2c/siemens,sda9206.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: SDA 9206 video digitizer

maintainers:
  - The vidadc authors <vidadc@example.org>

description:
  Triple 8-bit converter with a line-locked clock generator, for 525- and
  625-line YUV video. The driver expects a 24.576 MHz crystal, inputs of 1 V
  peak to peak and 5 V output stages, and selects 16-bit 4:2:2 output.

properties:
  compatible:
    const: siemens,sda9206

  reg:
    description: Pin ADR0 gives the lowest bit.
    items:
      - enum: [0x58, 0x59]

  port:
    $ref: /schemas/graph.yaml#/properties/port
    description: Ports A and B, with CLK1, HS, VS and BLN.

required:
  - compatible
  - reg
  - port

additionalProperties: false

examples:
  - |
    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        digitizer@58 {
            compatible = "siemens,sda9206";
            reg = <0x58>;

            port {
                endpoint {
                    remote-endpoint = <&capture_in>;
                };
            };
        };
    };
