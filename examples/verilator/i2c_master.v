// SPDX-License-Identifier: MIT
// Writes the bytes of table.hex to the chip once, in one burst.
module i2c_master #(
    parameter [6:0] ADDRESS = 7'h4c,
    parameter [7:0] FIRST_REGISTER = 8'h01,
    parameter TABLE_BYTES = 13,
    parameter CLOCKS_PER_QUARTER_BIT = 10
) (
    input  wire clk,
    input  wire reset,
    input  wire sda,
    // Both outputs are open drain: 1 releases the wire.
    output reg  scl_out,
    output reg  sda_out,
    output wire done,
    output reg  nacked
);
    localparam [1:0] START = 0, BYTES = 1, STOP = 2, DONE = 3;
    localparam [3:0] ACK_BIT = 8;
    localparam HEAD_BYTES = 2;

    reg [7:0] bytes[0:HEAD_BYTES + TABLE_BYTES - 1];
    initial begin
        bytes[0] = {ADDRESS, 1'b0};
        bytes[1] = FIRST_REGISTER;
        $readmemh("table.hex", bytes, HEAD_BYTES);
    end

    reg [7:0] clocks;
    reg [1:0] state, quarter;
    reg [3:0] bit_number;
    reg [$clog2(HEAD_BYTES + TABLE_BYTES) - 1:0] byte_number;

    wire data_bit = bit_number == ACK_BIT || bytes[byte_number][~bit_number[2:0]];
    assign done = state == DONE;

    always @(posedge clk) begin
        clocks <= clocks + 1;
        if (reset) begin
            {scl_out, sda_out} <= 2'b11;
            {clocks, quarter, bit_number, byte_number, nacked} <= 0;
            state <= START;
        end else if (clocks == CLOCKS_PER_QUARTER_BIT - 1 && !done) begin
            clocks <= 0;
            quarter <= quarter + 1;
            // SDA changes in the first quarter, and SCL is high in the middle two.
            case (quarter)
                0: sda_out <= state == START || (state == BYTES && data_bit);
                1: scl_out <= 1;
                2:
                if (state != BYTES) sda_out <= state == STOP;
                else if (bit_number == ACK_BIT) nacked <= sda;
                3: begin
                    scl_out <= state == STOP;
                    if (state != BYTES) state <= state + 1;
                    else if (bit_number != ACK_BIT) bit_number <= bit_number + 1;
                    else if (nacked || byte_number == HEAD_BYTES + TABLE_BYTES - 1) state <= STOP;
                    else {byte_number, bit_number} <= {byte_number + 1'b1, 4'd0};
                end
            endcase
        end
    end
endmodule
