// One leg's gates. A switch closes once its side has been wanted for dead_clocks.
module pwm_leg (
    input  wire        clock,
    input  wire [15:0] dead_clocks,
    input  wire        wanted,
    output wire        high,
    output wire        low
);
  reg        side = 0;
  reg [15:0] waited = 0;
  wire       ready = waited >= dead_clocks;

  always @(posedge clock) begin
    side <= wanted;
    if (wanted != side) waited <= 0;
    else if (!ready) waited <= waited + 16'd1;
  end

  assign high = ready && side;
  assign low  = ready && !side;
endmodule
