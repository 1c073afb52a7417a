// SPDX-License-Identifier: MIT
// The FPGA beside the chip: it programs the chip, waits for the PLL, and grabs frames.
module top #(
    parameter [17:0] SETTLING_CLOCKS = 200_000 // 50 ms at 4 MHz
) (
    input  wire        clk,
    input  wire        reset,
    input  wire        sda,
    output wire        scl_out,
    output wire        sda_out,
    output wire        nacked,
    input  wire        datack,
    input  wire        hsout,
    input  wire        vsout,
    input  wire [23:0] rgb,
    output wire        write,
    output wire [18:0] write_address,
    output wire [23:0] write_rgb,
    output wire        frame_done
);
    wire programmed;
    reg [17:0] clocks_since;
    reg settled;
    reg [1:0] enable; // carries "settled" over to the pixel clock

    always @(posedge clk) begin
        clocks_since <= programmed ? clocks_since + 1 : 0;
        settled <= programmed && (settled || clocks_since == SETTLING_CLOCKS);
    end

    always @(posedge datack) enable <= {enable[0], settled};

    i2c_master master (.done(programmed), .*);
    grabber grabber (.enable(enable[1]), .*);
endmodule
