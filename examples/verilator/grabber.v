// SPDX-License-Identifier: MIT
// Counts columns from HSOUT and rows from VSOUT, and writes the picture's pixels to a
// frame memory. Both pulses are positive, as an AD9883A gives them for VGA after reset.
module grabber #(
    // Hsync, the back porch, and four clocks through the chip; Vsync and the back porch
    parameter [11:0] LEFT = 96 + 48 + 4,
    parameter [11:0] TOP = 2 + 33,
    parameter [11:0] WIDTH = 640,
    parameter [11:0] HEIGHT = 480
) (
    input  wire        datack,
    input  wire        enable,
    input  wire        hsout,
    input  wire        vsout,
    input  wire [23:0] rgb,
    output reg         write,
    output reg  [18:0] write_address,
    output reg  [23:0] write_rgb,
    output reg         frame_done
);
    reg last_hsout, last_vsout, in_frame;
    reg [11:0] last_column, last_row;

    wire line_starts = hsout && !last_hsout;
    wire frame_starts = vsout && !last_vsout;
    wire [11:0] column = line_starts ? 0 : last_column + 1;
    wire [11:0] row = frame_starts ? 0 : last_row + {11'd0, line_starts};

    always @(posedge datack) begin
        {last_hsout, last_vsout, last_column, last_row} <= {hsout, vsout, column, row};
        in_frame <= enable && (in_frame || frame_starts);
        frame_done <= in_frame && frame_starts;

        write <= in_frame && column >= LEFT && column < LEFT + WIDTH &&
                 row >= TOP && row < TOP + HEIGHT;
        write_address <= frame_starts ? 0 : write_address + {18'd0, write};
        write_rgb <= rgb;
    end
endmodule
