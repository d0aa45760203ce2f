"""choose, against sweeps of every part and count."""

import itertools
import json
import math
import random
import re

from harness import FAULTS, SCENARIOS, ProgramTest, plain_build_only, sets

BANK = SCENARIOS / "capacitor-bank.toml"
RANGE = ["--vary", "drive.duty=0.2,0.5,0.9", "--vary", "load.current=-15,15"]
HEADER = "part,price,c_uf,tol_%,voltage,esr_mohm,ripple_120hz_a,ripple_100khz_a,life,size_mm\n"
MOST = 24
# Leads that resonate with a small bank, beside ceramics that resonate with any.
BOARD = """
pwm = { frequency = "20 kHz", dead_time = "500 ns" }
drive = { duty = 0.5 }
supply = { voltage = "48 V", resistance = "10 mOhm", inductance = "0.4 uH" }
bridge = { on_resistance = "5 mOhm", diode_drop = "0.8 V" }
load = { resistance = "0.2 Ohm", inductance = "200 uH", current = "15 A" }
capacitor.bulk = { esl = "25 nH", ambient = "70 C" }
capacitor.ceramic = { capacitance = "4 uF", esr = "4 mOhm", count = 5, rated_ripple = "1.5 A" }
expect = { "link_voltage.peak_to_peak" = { max = "2.5 V" } }
"""


def seeded_parts(seed, count):
    draw = random.Random(seed)
    return [{"name": f"P{place}", "price": draw.choice([0.3, 0.5, 0.6, 1, 1.5]),
             "uf": draw.choice([10, 22, 47, 100, 470]), "tol": draw.choice([0, 10, 20]),
             "volts": draw.choice([25, 35, 49, 50, 63, 100]), "mohm": draw.randint(4, 90),
             "amps": draw.randint(8, 40) / 10, "mm": draw.choice([8, 10, 16])}
            for place in range(count)]


def listed(parts):
    return HEADER + "".join(
        "{name},{price},{uf},{tol},{volts},{mohm},{low},{amps},5000h @ 105C,{mm}x20\n".format(
            low=part["amps"] / 2, **part) for part in parts)


class Choose(ProgramTest):
    def choose(self, scenario, parts, *options, status=0):
        return json.loads(self.pwmstage("choose", scenario, "--parts", parts, "--json", *options,
                                        status=status).stdout)

    def verdicts(self, *arguments):
        done = self.start("sweep", *arguments, *RANGE, "--out", "all.csv")
        self.assertIn(done.wait(), (0, 1))
        return self.rows("all.csv")

    def fewest(self, scenario, part):
        """A string is written as one part, so that no key of choose's own is relied on."""
        share, holding = part["tol"] / 100, []
        for series in range(1, 5):
            volts = part["volts"] * (1 + (series - 1) * (1 - share) / (1 + share))
            ends = ",".join(f"{part['uf'] * end / series}u" for end in (1 - share, 1 + share))
            values = (f"esr={series * part['mohm']}m", f"esl={series * 25}n",
                      f"rated_voltage={volts}", f"rated_ripple={part['amps']}",
                      "ripple_multipliers=[[120,0.5],[100k,1]]")
            rows = self.verdicts(
                scenario, *sets(*(f"capacitor.bulk.{value}" for value in values)),
                "--vary", f"capacitor.bulk.count=1:{MOST // series}:{MOST // series}",
                "--vary", f"capacitor.bulk.capacitance={ends}")
            for count, group in itertools.groupby(rows, lambda row: row["capacitor.bulk.count"]):
                if all(row["verdict"] == "pass" for row in group):
                    holding.append(int(count) * series)
            if not any("peak_voltage" in row["reason"] for row in rows
                       if int(row["capacitor.bulk.count"]) == MOST // series):
                break
        return min(holding, default=None)

    @plain_build_only
    def test_it_ranks_as_trying_every_part_and_count_does(self):
        scenario = self.write("board.toml", BOARD)
        options = ["--bank", "bulk", "--max-count", MOST, *RANGE]
        for seed in range(3):
            parts = seeded_parts(seed, 8)
            self.write("parts.csv", listed(parts))
            counts = [(part, count) for part in parts if (count := self.fewest(scenario, part))]
            self.assertGreater(len(counts), 2)

            def costs(entry):
                part, count = entry
                return {"price": round(part["price"] * count, 6), "count": count,
                        "volume": round(math.pi / 4 * part["mm"] ** 2 * 20e-9 * count, 15)}

            for aim in ("price", "volume", "count"):
                with self.subTest(seed=seed, aim=aim):
                    found = self.choose(scenario, "parts.csv", *options, "--minimise", aim)
                    right = sorted(counts, key=lambda entry: [
                        costs(entry)[each] for each in (aim, "price", "volume", "count")])
                    self.assertEqual([(each["part"], each["count"]) for each in found["choices"]],
                                     [(part["name"], count) for part, count in right])
                    self.assert_near(found["choices"][0][aim], costs(right[0])[aim], 1e-9)
                    self.assertEqual(len(found["choices"]) + len(found["skipped"]), len(parts))
            for duty, amperes in itertools.product((0.2, 0.5, 0.9), (-15, 15)):
                point = sets(*found["choices"][0]["set"], f"drive.duty={duty}",
                             f"load.current={amperes}")
                self.assertEqual(self.result(scenario, *point)["verdict"], "pass")

    def test_giving_up_on_the_outranked_loses_no_winner(self):
        self.write("parts.csv", listed(seeded_parts(7, 300)))
        for aim in ("price", "count"):
            every, best = (self.choose(BANK, "parts.csv", *RANGE, "--minimise", aim, *more)
                           for more in (["--top", 300], ["--top", 5, "--jobs", 1]))
            self.assertEqual(best["choices"], every["choices"][:5])
            self.assertEqual(len(best["skipped"]), 295)

    def test_a_distributors_list_gives_the_banks_of_hand_arithmetic(self):
        found = self.choose(BANK, FAULTS / "parts.csv", *RANGE)
        # 7.5 A, mostly at 40 kHz, where these parts have 0.95 of their ratings.
        self.assertEqual([(each["part"], each["series"], each["parallel"], each["price"])
                          for each in found["choices"][:3]],
                         [("EXAMPLE-470-63", 1, 4, 3.68), ("EXAMPLE-220-63", 1, 9, 3.69),
                          ("EXAMPLE-1000-35", 2, 4, 4.4)])
        self.assertEqual(found["choices"][0]["limit"], "stress.ripple_per_part")
        self.assertEqual([(each["part"], each["reason"]) for each in found["skipped"]],
                         [("EXAMPLE-GENERAL-470-63", "it has no ESR")])
        self.assertIn({"field": "voltage", "heading": "Voltage - Rated", "remark": ""},
                      found["columns"])

    def test_braking_under_firmware_takes_the_capacitance_of_the_closed_form(self):
        self.write("parts.csv", "part,c,tol,v,esr,ripple\nBIG,47mF,10%,34V,0.1mOhm,90A @ 100Hz\n")
        found = self.choose(SCENARIOS / "braking-energy.toml", "parts.csv")
        self.assertEqual(found["minimise"], "count")
        self.assertEqual(found["choices"][0]["count"], math.ceil(141 / (0.9 * 47)))

    @plain_build_only
    def test_the_bank_that_it_prints_fails_with_one_part_fewer(self):
        # A brake chops more slowly on more capacitance, and slow ripple heats a part more.
        self.write("parts.csv", "part,c,tol,v,esr,ripple_120hz,ripple_100khz,life\n"
                   "A,470uF,20%,63V,42mOhm,1.2A,2.2A,7000 h @ 105C\n")
        hoist, lowering = SCENARIOS / "hoist.toml", sets("motor.load_torque=-1.8")
        options = ["--bank", "bulk", *lowering]
        best = self.choose(hoist, "parts.csv", *options)["choices"][0]
        self.assertIn("capacitor.bulk.capacitance=564 uF", best["set"])
        printed = self.pwmstage("choose", hoist, "--parts", "parts.csv", *options).stdout
        table = printed[printed.index("[capacitor.bulk]"):]
        self.assertIn("--vary capacitor.bulk.capacitance=376uF,564uF", table)
        pasted = self.write("a.toml", re.sub(r"\[capacitor.bulk\].*?\n\n", lambda _: table,
                                             hoist.read_text(), flags=re.DOTALL))
        self.pwmstage("run", pasted, *lowering)
        self.pwmstage("run", pasted, *lowering, *sets(f"capacitor.bulk.count={best['count'] - 1}"),
                      status=1)

    def test_it_says_why_nothing_will_do(self):
        found = self.choose(BANK, FAULTS / "parts.csv", "--max-count", 2, status=1)
        self.assertEqual(found["choices"], [])
        reasons = {each["part"]: each["reason"] for each in found["skipped"]}
        self.assertIn("no bank of up to 2 holds: with 2, ", reasons["EXAMPLE-470-63"])
        self.assertIn("with 2 (2s1p), ", reasons["EXAMPLE-1000-35"])
        self.write("parts.csv", "part,price,c,v,esr,ripple\nAGELESS,1,1mF,63V,10mOhm,5A\n")
        self.assertIn("the limit on life", self.choose(BANK, "parts.csv", status=1)
                      ["skipped"][0]["reason"])

    def test_heat_is_judged_where_the_list_says_too_little(self):
        self.write("parts.csv", "part,c,v,esr,ripple\nPLAIN,1mF,63V,40mOhm,9A\n"
                   "COOL,1mF,63V,40mOhm,9A @ 40C\n")
        scenario = self.write("hot.toml", BANK.read_text().split("[expect]")[0])
        found = self.choose(scenario, "parts.csv", *sets("capacitor.thermal_resistance=100"))
        # The scenario's 105 C leaves 35 K, and so 2.96 A a part, for 7.5 A.
        self.assertEqual([(each["count"], each["limit"]) for each in found["choices"]],
                         [(3, "stress.core_temperature")])
        self.assertEqual(found["skipped"][0]["reason"],
                         "its ripple rating is for 40 C, and the air is at 70 C")

    def test_names_stay_text(self):
        name = '=1+1 "<b>\x1b[2J'
        self.write("parts.csv", listed(seeded_parts(0, 1)).replace("P0", name))
        self.assertEqual(self.choose(BANK, "parts.csv")["choices"][0]["part"], name)
        self.assertNotIn("\x1b", self.pwmstage("choose", BANK, "--parts", "parts.csv").stdout)

    def test_bad_usage_is_named(self):
        parts = self.write("parts.csv", listed(seeded_parts(0, 2)))
        for arguments, message in (
                ([SCENARIOS / "hoist.toml", "--parts", parts], "--bank"),
                ([BANK, "--parts", "none.csv"], "cannot read none.csv"),
                ([BANK, "--parts", BANK], "capacitor-bank.toml: "),
                ([BANK, "--parts", parts, "--vary", "capacitor.count=1,2"], "cannot be varied"),
                ([BANK, "--parts", parts, "--minimise", "weight"], "--minimise"),
                ([BANK, "--parts", parts, "--report", parts], "parts.csv")):
            self.assertIn(message, self.pwmstage("choose", *arguments, status=2).stderr)
