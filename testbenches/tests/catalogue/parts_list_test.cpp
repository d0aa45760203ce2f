#include "tool/catalogue/parts_list.hpp"

#include <gmock/gmock.h>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/source_text.hpp"
#include "pwmstage/units.hpp"

namespace pwmstage::test {
namespace {

using testing::Contains;
using testing::HasSubstr;

void expect_the_470(const ListedPart& part) {
  EXPECT_DOUBLE_EQ(part.capacitance, 470e-6);
  EXPECT_DOUBLE_EQ(part.voltage, 63);
  EXPECT_DOUBLE_EQ(part.esr, 0.045);
  EXPECT_DOUBLE_EQ(part.ripple, 2.1);
  EXPECT_DOUBLE_EQ(part.below, 0.2);
  EXPECT_DOUBLE_EQ(part.price.value_or(0), 0.92);
  EXPECT_NEAR(part.volume.value_or(0), pi / 4 * 12.5 * 12.5 * 27e-9, 3e-9);
}

std::string complaint_of(std::string_view text) {
  try {
    const PartsList list = read_parts_list(text);
    return list.skipped.empty() ? "no complaint" : list.skipped[0].reason;
  } catch (const InputError& error) {
    return error.what();
  }
}

TEST(PartsList, ReadsADistributorsExport) {
  const PartsList list =
      read_parts_list(read_bytes(PWMSTAGE_SOURCE_DIR "/testbenches/tests/faults/parts.csv"));
  ASSERT_EQ(list.parts.size(), 5);
  const ListedPart& first = list.parts[0];
  expect_the_470(first);
  EXPECT_EQ(first.name, "EXAMPLE-470-63");
  EXPECT_EQ(first.life, 5000 * 3600);
  EXPECT_EQ(first.temperature, 105);
  ASSERT_EQ(first.multipliers.size(), 2);
  EXPECT_EQ(first.multipliers[0].at, 120);
  EXPECT_DOUBLE_EQ(first.multipliers[0].share, 0.6);
  EXPECT_EQ(first.multipliers[1].at, 100e3);
  EXPECT_DOUBLE_EQ(list.parts[2].ripple, 0.98);
  ASSERT_EQ(list.skipped.size(), 1);
  EXPECT_EQ(list.skipped[0].reason, "it has no ESR");
  EXPECT_EQ(list.unused_headings, std::vector<std::string>{"Stock"});
}

TEST(PartsList, ReadsOtherNamesUnitsSeparatorsAndEncodings) {
  std::string wide = "\xFF\xFE";
  for (const char letter : std::string("Part\tC (uF)\tV\tESR (mOhm)\tRipple (mA)\tCost\tD x L "
                                       "(mm)\r\nX\t470\t63\t45\t2100\t$0.92\t12.5x27\r\n")) {
    wide += {letter, '\0'};
  }
  for (
      const std::string& text : std::vector<std::string>{
          wide,
          ("name,price,capacitance_in_uf,voltage_in_v,esr_in_mohm,ripple_in_a,diameter_in_mm,"
           "height_in_mm\nX,0.92,470,63,45,2.1,12.5,27"),
          ("height,diameter,ripple,esr,voltage,capacitance,price,mpn\n"
           "27,12.5,2.1,0.045,63,4.7e-4,0.92,X"),
          ("Part,Price,C,V,ESR,Ripple,Size\n"
           "X,9.2E-01,\uFF14\uFF17\uFF10\uFF55\uFF26,63,4.5E-02,2.1,12.5*27"),
          ("Part,Price For,Price (ex VAT),C,Tol (%),V,tan d,ESR typ (mOhm),ESR 120Hz "
           "(mOhm),ESRmax "
           "100kHz (mOhm),Ripple (A pk-pk),Ripple,D (mm),L (mm)\n"
           "\"=\"\"X\"\"\",Pack of 5,5+ $0.92 50+ $0.7,470uF,0.2,63V "
           "(0.063kV),0.1,25,140,45,6,2A1,12.5,27"),
          ("partNumber,unitPrice,capacitanceUF,ratedVoltage,esrMohm,rippleMA,volumeCm3\nX,0.92,470,"
           "63,45,2100,3.313"),
          ("Capacitors, December\n\nPart,Price,Capacitance,Voltage,ESR "
           "(m\u03A9),Ripple,Size\n,,,\nX,0.92,470uF,63VDC,45,2.1 Arms,\u00D812.5\u00D727mm\n\n"),
          ("sep=;\nArtikel;Preis;Kapazit\xE4t [\xB5"
           "F];Spannung;ESR (m?);Ripple [mA];Abmessungen\rX;0,92 \x80;470;63;45;2.100;12,5 x 27\r"),
          ("Part;Price;Capacitance;Voltage;ESR;Ripple;Size\nX;0,92;470 uF;63 V;45mO @ 100kHz;2.1 A "
           "@ 100 kHz;0.492\" Dia x 1.063\" L"),
          ("Part,Price,Capacitance,Voltage,ESR,Ripple,Diameter,Length\n,EUR,uF,V,mOhm,A,mm,mm\nX,0."
           "92,470,63,45,2.1,12.5,27"),
          ("DK Part #,Mfr Part #,Part Status,Unit Price,Capacitance,Surge Voltage,Voltage Rating "
           "DC,ESR,Leakage Current,Ripple Current,Diameter,Length\n"
           "1-ND,X,Active,\"0.92000\",470 UF,79 V,63 VDC,45 MOHMS,296 uA,2.1 A,12.5 mm,27 mm")}) {
    SCOPED_TRACE(text);
    const PartsList list = read_parts_list(text);
    ASSERT_EQ(list.parts.size(), 1) << list.skipped.at(0).reason;
    expect_the_470(list.parts[0]);
    EXPECT_THAT(list.parts[0].currency, testing::AnyOf("", "$", "\u20AC"));
    EXPECT_EQ(list.parts[0].name, "X");
  }
}

TEST(PartsList, ReadsTolerancesLivesAndBoxes) {
  const PartsList list = read_parts_list(
      R"csv(Part,C,Tol,V,ESR,Ripple @ 120Hz,Ripple 10kHz,Life (h),Operating Temperature,Size,Height
"A, ""the""
first",4u7,"-10%, +30%",63,0.1,1,2,2000,-55°C ~ 105°C,"0.709"" L x 0.335"" W (18.00mm x 8.50mm)",10mm
B,"1,000 uF",K,63,0.1,1,-,"10,000 Hrs @ 85°C",105,1210,-
)csv");
  ASSERT_EQ(list.parts.size(), 2);
  const ListedPart& first = list.parts[0];
  EXPECT_EQ(first.name, "A, \"the\" first");
  EXPECT_DOUBLE_EQ(first.capacitance, 4.7e-6);
  EXPECT_DOUBLE_EQ(first.below, 0.1);
  EXPECT_DOUBLE_EQ(first.above, 0.3);
  EXPECT_EQ(first.temperature, 105);
  EXPECT_EQ(first.multipliers.back().at, 10e3);
  EXPECT_NEAR(*first.volume, 18 * 8.5 * 10e-9, 1e-15);
  const ListedPart& second = list.parts[1];
  EXPECT_EQ(second.line, 4);
  EXPECT_DOUBLE_EQ(second.capacitance, 1e-3);
  EXPECT_DOUBLE_EQ(second.above, 0.1);
  EXPECT_EQ(second.life, 36e6);
  EXPECT_EQ(second.temperature, 85);
  EXPECT_FALSE(second.volume);
  EXPECT_THAT(second.notes, Contains(HasSubstr("1,000 is read as 1000")));
}

TEST(PartsList, SaysWhatItAssumes) {
  const PartsList list =
      read_parts_list("Part,Capacitance,Voltage,Impedance,Ripple\nX,470uF,63,45mOhm,2.1");
  for (const char* note : {"its impedance is taken", "20 % is taken", "no low-frequency rating"}) {
    EXPECT_THAT(list.parts.at(0).notes, Contains(HasSubstr(note)));
  }
  EXPECT_THAT(how_it_is_read(list.columns.back()), HasSubstr("taken to be in A; at 100 kHz"));
}

TEST(PartsList, GivesAMissingRatingNoAdvantage) {
  const PartsList list = read_parts_list(
      "Part,C,V,ESR,Ripple 120Hz,Ripple 100kHz 85C,Life,Temp\nX,1mF,6V3,9m,-,3A,5k,105");
  const ListedPart& part = list.parts.at(0);
  ASSERT_EQ(part.multipliers.size(), 2);
  EXPECT_DOUBLE_EQ(part.multipliers[0].share, 0.05);
  EXPECT_EQ(part.multipliers[1].at, 100e3);
  EXPECT_EQ(part.ripple_temperature, 85);
  EXPECT_EQ(part.life, 18e6);
  EXPECT_DOUBLE_EQ(part.voltage, 6.3);
}

TEST(PartsList, SkipsWhatItWouldHaveToGuess) {
  for (const auto& [row, reason] : std::vector<std::pair<std::string, std::string>>{
           {"470;63V;45m;2A", "has no unit"},
           {"470uF;63V;45m;2100", "has no unit"},
           {"470uF;63V;45m;210 A", "check their units"},
           {"470 F;63V;45m;2A", "is not likely"},
           {"2.200 uF;63V;45m;2A", "decimals or thousands"},
           {"2x470uF;63V;45m;2A", "its capacitance"},
           {"470uF, 220uF;63V;45m;2A", "more than one value"},
           {"470uF;63 A;45m;2A", "is a current"},
           {"470uF;63V;-45m;2A", "not above zero"},
           {"470uF;63V;0 Ohm;2A", "not above zero"},
           {"470uF;63V;45m;6 A p-p", "not an RMS value"},
           {"470uF;63V;45m;n/a", "no ripple rating"},
           {"470uF;63V;1e999 Ohm;2A", "too large"},
           {"Inc;470uF;63V;45m;2A", "6 cells"}}) {
    EXPECT_THAT(complaint_of("Part;Capacitance;Voltage;ESR;Ripple\nX;" + row), HasSubstr(reason))
        << row;
  }
}

TEST(PartsList, RefusesWhatIsNoList) {
  const std::string header = "Part,Capacitance,Voltage,ESR,Ripple\n";
  EXPECT_THAT(complaint_of(""), HasSubstr("is a header"));
  EXPECT_THAT(complaint_of("PK\x03\x04"), HasSubstr("save it as CSV"));
  EXPECT_THAT(complaint_of(header), HasSubstr("no part under its header"));
  EXPECT_THAT(complaint_of(header + "\n\"X,1uF"), HasSubstr("line 3: a quote"));
  EXPECT_THAT(complaint_of("Part,Capacitance,Voltage\nX,1uF,1V"),
              HasSubstr("no column for the ESR and ripple"));
  std::string many = header;
  for (int row = 0; row <= 50'000; ++row) {
    many += "X\n";
  }
  EXPECT_THAT(complaint_of(many), HasSubstr("at most 50000 parts"));
}

}  // namespace
}  // namespace pwmstage::test
