# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
%YAML 1.2
---
$id: http://devicetree.org/schemas/media/i2c/adi,ad9883a.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: AD9883A, MST9883 and CAT9883C video digitizers

maintainers:
  - The vidadc authors <vidadc@example.org>

description:
  Triple 8-bit converters with a line-locked PLL, for RGB and YPbPr video. They
  count no lines, so the receiver must measure SOGOUT and VSOUT. The driver uses
  neither the CLAMP nor the COAST pin.

properties:
  compatible:
    enum:
      - adi,ad9883a
      - ite,cat9883c
      - mstar,mst9883

  reg:
    description: Pin A0 gives the lowest bit.
    items:
      - enum: [0x4c, 0x4d]

  port:
    $ref: /schemas/graph.yaml#/$defs/port-base
    unevaluatedProperties: false
    description: The data ports, with DATACK, HSOUT, VSOUT and SOGOUT.

    properties:
      endpoint:
        $ref: /schemas/graph.yaml#/$defs/endpoint-base
        unevaluatedProperties: false

        properties:
          bus-type:
            $ref: /schemas/types.yaml#/definitions/uint32
            description: Parallel.
            const: 5

          bus-width:
            $ref: /schemas/types.yaml#/definitions/uint32
            description: With 16, only the green and red ports are wired, for 4:2:2.
            enum: [16, 24]
            default: 24

          data-active:
            $ref: /schemas/types.yaml#/definitions/uint32
            const: 1

          data-shift:
            $ref: /schemas/types.yaml#/definitions/uint32
            const: 0

          hsync-active:
            $ref: /schemas/types.yaml#/definitions/uint32
            description: The polarity of HSOUT and SOGOUT.
            enum: [0, 1]
            default: 1

          pclk-sample:
            $ref: /schemas/types.yaml#/definitions/uint32
            enum: [0, 1]
            default: 1

          vsync-active:
            $ref: /schemas/types.yaml#/definitions/uint32
            description:
              The polarity of VSOUT. Without this property, VSOUT has the
              polarity of the incoming Vsync.
            enum: [0, 1]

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

        digitizer@4c {
            compatible = "adi,ad9883a";
            reg = <0x4c>;

            port {
                endpoint {
                    remote-endpoint = <&capture_in>;
                    bus-width = <24>;
                    hsync-active = <1>;
                };
            };
        };
    };
