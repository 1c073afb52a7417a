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
    $ref: /schemas/graph.yaml#/properties/port
    description: The data ports, with DATACK, HSOUT, VSOUT and SOGOUT.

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
                };
            };
        };
    };
