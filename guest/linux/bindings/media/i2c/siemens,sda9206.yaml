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
  peak to peak and 5 V output stages, and selects 4:2:2 output.

properties:
  compatible:
    const: siemens,sda9206

  reg:
    description: Pin ADR0 gives the lowest bit.
    items:
      - enum: [0x58, 0x59]

  port:
    $ref: /schemas/graph.yaml#/$defs/port-base
    unevaluatedProperties: false
    description: Ports A and B, with CLK1, HS, VS and BLN.

    properties:
      endpoint:
        $ref: /schemas/graph.yaml#/$defs/endpoint-base
        unevaluatedProperties: false

        properties:
          bus-type:
            $ref: /schemas/types.yaml#/definitions/uint32
            description: Parallel, since the chip embeds no timing codes.
            const: 5

          bus-width:
            $ref: /schemas/types.yaml#/definitions/uint32
            description: With 8, only port A is wired, and CLK1 runs at 27 MHz.
            enum: [8, 16]
            default: 16

          data-active:
            $ref: /schemas/types.yaml#/definitions/uint32
            const: 1

          data-enable-active:
            $ref: /schemas/types.yaml#/definitions/uint32
            description: The polarity of BLN.
            const: 1

          data-shift:
            $ref: /schemas/types.yaml#/definitions/uint32
            const: 0

          hsync-active:
            $ref: /schemas/types.yaml#/definitions/uint32
            const: 1

          pclk-sample:
            $ref: /schemas/types.yaml#/definitions/uint32
            enum: [0, 1]
            default: 1

          vsync-active:
            $ref: /schemas/types.yaml#/definitions/uint32
            const: 1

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
                    bus-width = <16>;
                };
            };
        };
    };
