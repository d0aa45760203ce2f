<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="pwmstage" tests="1" failures="0" errors="0" time="2.005">
  <testsuite name="pwmstage" tests="1" failures="0" errors="0" time="2.005" skipped="0">
    <testcase classname="pwmstage.motor-drive" name="48 V motor drive" file="motor-drive.toml" time="2.005">
      <system-out>48 V motor drive
Timer   168 MHz, PSC 0, ARR 4200: 8400 clocks, 20 kHz center-aligned
        CKD 0, DTG 84: 84 clocks, 500 ns of dead time
        CCR1 3360, CCR2 840: duties 0.8, 0.2
Run     steady state; EMF 25.61 V

                                    measured   predicted   deviation
Capacitor current RMS                4.943 A     4.901 A     +0.87 %
                  max                4.443 A     4.288 A     +1.51 %
                  min               -5.848 A    -6.000 A     +1.47 %
                  harmonic 2         6.178 A     6.056 A     +2.00 %
Bridge ripple     ramp part         128.2 mA    128.8 mA     -0.01 %
                  pulse part         4.936 A     4.899 A     +0.75 %
Load current      mean               10.00 A
                  ripple RMS        168.2 mA    166.3 mA     +1.18 %
                  peak to peak      583.3 mA    576.0 mA     +1.27 %
Link voltage      mean               47.88 V
                  peak to peak      214.0 mV    214.3 mV     -0.16 %
Supply current    mean               5.800 A
(Components deviate in % of the total RMS, max and min in % of peak to peak.)

Loss    ESR 366.6 mW per capacitor, switches 980.3 mW, diodes 320.0 mW
Verdict pass: 21 checks hold, against formulas only: no rating or limit is set
</system-out>
    </testcase>
  </testsuite>
</testsuites>
