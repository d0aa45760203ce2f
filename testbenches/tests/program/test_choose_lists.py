"""What a parts list leaves unsaid or unclear never favours a part."""

import json

from harness import FAULTS, PROGRAM, SCENARIOS, ProgramTest

LISTS = FAULTS / "lists"


class Lists(ProgramTest):
    def choose(self, scenario, parts, *options, status=0):
        return self.pwmstage("choose", LISTS / scenario, "--parts", LISTS / parts, *options,
                             status=status)

    def banks(self, scenario, parts, *options):
        answer = json.loads(self.choose(scenario, parts, "--json", *options).stdout)
        return {bank["part"]: bank for bank in answer["choices"]}

    def test_a_ceramic_with_no_bias_curve_is_not_recommended(self):
        self.assertEqual(list(self.banks("drive.toml", "ceramic.csv")), ["EX-EL-470-63"])

    def test_a_heading_that_has_lost_its_micro_is_refused(self):
        for parts in ("mu-cp850.csv", "mu-question.csv"):
            self.assertIn("Capacitance (",
                          self.choose("ripple-limit.toml", parts, status=2).stderr)

    def test_the_lower_of_two_voltages_counts(self):
        bank = self.banks("ripple-limit.toml", "two-voltages.csv")["FILM-35"]
        self.assertEqual(bank["series"], 2)

    def test_a_rating_for_cooler_air_is_not_used(self):
        for scenario, parts, rated in (("hot-film.toml", "degree.csv", "85 C"),
                                       ("light.toml", "ripple-at-20C.csv", "20 C")):
            self.assertRegex(self.choose(scenario, parts, status=1).stdout, f"Skipped.*{rated}")

    def test_a_prices_point_says_nothing_of_other_numbers(self):
        self.assertRegex(self.choose("light.toml", "thousands-dot.csv", status=1).stdout,
                         'Skipped.*"1.200"')

    def test_tolerance_n_is_thirty_percent(self):
        bank = self.banks("light.toml", "tolerance-n.csv")["C-10"]
        self.assertIn("capacitor.capacitance=7 uF", bank["set"])

    def test_a_vaguer_row_never_needs_fewer_parts(self):
        for parts in ("ripple-frequency.csv", "no-frequency.csv"):
            first, second = self.banks(SCENARIOS / "mains-drive.toml", parts,
                                       "--max-count", 1000).values()
            self.assertEqual(first["count"], second["count"])

    def test_a_report_holds_no_unused_column_and_no_absolute_path(self):
        parts = self.write("parts.csv", "Part,Price,Capacitance,Voltage,ESR,Ripple,Buyer's note\n"
                                        "A,1,470 uF,63 V,42 mOhm,2.2 A,a secret rebate\n")
        scenario = self.write("drive.toml", (LISTS / "drive.toml").read_text())
        self.choose(scenario, parts, "--report", self.folder / "a.html")
        page = (self.folder / "a.html").read_text()
        self.assertIn("42 mOhm", page)
        for private in ("secret", str(self.folder), str(PROGRAM.parent)):
            self.assertNotIn(private, page)
