# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
%YAML 1.2
---
$id: http://devicetree.org/schemas/media/vidadc,capture.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: vidadc capture device

maintainers:
  - The vidadc authors <vidadc@example.org>

description:
  A frame grabber with a parallel input of three 8-bit lanes. It measures the
  timing of the sync pulses, and writes cropped fields to memory. QEMU calls it
  vidadc-capture-mmio.

properties:
  compatible:
    const: vidadc,capture

  reg:
    maxItems: 1

  interrupts:
    description: Active high, by level. Without it the device has to be polled.
    maxItems: 1

  dma-coherent: true

  port:
    $ref: /schemas/graph.yaml#/$defs/port-base
    unevaluatedProperties: false
    description: The input, which takes sync pulses of either polarity.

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
            enum: [8, 16, 24]

          data-active:
            $ref: /schemas/types.yaml#/definitions/uint32
            const: 1

          data-enable-active:
            $ref: /schemas/types.yaml#/definitions/uint32
            const: 1

          data-shift:
            $ref: /schemas/types.yaml#/definitions/uint32
            const: 0

          hsync-active:
            $ref: /schemas/types.yaml#/definitions/uint32
            enum: [0, 1]

          pclk-sample:
            $ref: /schemas/types.yaml#/definitions/uint32
            enum: [0, 1]

          vsync-active:
            $ref: /schemas/types.yaml#/definitions/uint32
            enum: [0, 1]

required:
  - compatible
  - reg
  - port

additionalProperties: false

examples:
  - |
    video-capture@1e7f0000 {
        compatible = "vidadc,capture";
        reg = <0x1e7f0000 0x1000>;
        interrupts = <120>;

        port {
            endpoint {
                remote-endpoint = <&digitizer_out>;
            };
        };
    };
