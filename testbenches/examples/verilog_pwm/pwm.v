// A center-aligned PWM for the two legs of an H-bridge. Its period is 2 * half_period clocks, and
// each leg's reference is high for 2 * compare of them.
module pwm (
    input  wire        clock,
    input  wire [15:0] half_period,
    input  wire [15:0] compare_a,
    input  wire [15:0] compare_b,
    input  wire [15:0] dead_clocks,
    output wire        high_a,
    output wire        low_a,
    output wire        high_b,
    output wire        low_b
);
  reg [15:0] count = 0;
  reg        falling = 0;

  // The count rests for a clock at each end, so that every value comes twice a period.
  always @(posedge clock) begin
    if (count == (falling ? 16'd0 : half_period - 16'd1)) falling <= !falling;
    else count <= falling ? count - 16'd1 : count + 16'd1;
  end

  pwm_leg leg_a (.clock, .dead_clocks, .wanted(count < compare_a), .high(high_a), .low(low_a));
  pwm_leg leg_b (.clock, .dead_clocks, .wanted(count < compare_b), .high(high_b), .low(low_b));
endmodule
