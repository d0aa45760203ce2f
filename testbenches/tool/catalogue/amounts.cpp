#include "tool/catalogue/amounts.hpp"

#include <algorithm>
#include <cctype>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/quantity.hpp"
#include "pwmstage/bench/support/text.hpp"
#include "pwmstage/bench/support/unit_names.hpp"

namespace pwmstage {
namespace {

constexpr std::string_view decimal_digits = "0123456789";

bool is_one_of(std::string_view text, std::size_t at, std::string_view letters) {
  return at < text.size() && letters.find(text[at]) != std::string_view::npos;
}

std::size_t end_of_digits(std::string_view text, std::size_t at) {
  return std::min(text.find_first_not_of(decimal_digits, at), text.size());
}

std::size_t end_of_number(std::string_view text, std::size_t at) {
  for (at = end_of_digits(text, at);;) {
    const std::size_t next = end_of_digits(text, at + 1);
    if (next <= at + 1 ||
        !(is_one_of(text, at, ".,") || (is_one_of(text, at, " '") && next == at + 4))) {
      break;
    }
    at = next;
  }
  const std::size_t exponent = at + (is_one_of(text, at + 1, "+-") ? 2 : 1);
  return is_one_of(text, at, "eE") && is_one_of(text, exponent, decimal_digits)
             ? end_of_digits(text, exponent)
             : at;
}

/// Empty where the word that follows is no unit.
std::string suffix_at(std::string_view text, std::size_t at) {
  text.remove_prefix(std::min(text.find_first_not_of(' ', at), text.size()));
  const std::string word(text.substr(0, text.find_first_of("0123456789 @()[],;:/~*_+-xX")));
  const std::string lower = lower_case(word);
  const bool is_a_remark = starts_with(lower_case(text.substr(0, 3)), "max") ||
                           starts_with(lower, "typ") || starts_with(lower, "dia") ||
                           lower == "at" || lower == "to" || starts_with(word, "\u00D7");
  return is_a_remark ? "" : word.substr(0, std::min(word.find('.'), word.find("\u00D7")));
}

/// The mark before the decimals, if the number has any mark. One that comes twice is the other.
char own_mark(const std::string& number) {
  const std::size_t last = number.find_last_of(".,");
  if (last == std::string::npos) {
    return 0;
  }
  const char other = number[last] == '.' ? ',' : '.';
  return number.find(number[last]) == last ? number[last] : other;
}

}  // namespace

std::vector<Amount> amounts_in(std::string_view text) {
  const std::string ascii = in_ascii(text);
  std::vector<Amount> amounts;
  for (std::size_t at = ascii.find_first_of(decimal_digits); at != std::string::npos;
       at = ascii.find_first_of(decimal_digits, at)) {
    std::size_t start = at;
    const auto takes_in = [&](std::string_view marks) {
      const bool follows_a_word =
          start > 1 && std::isalnum(static_cast<unsigned char>(ascii[start - 2])) != 0;
      start -= start > 0 && is_one_of(ascii, start - 1, marks) && !follows_a_word ? 1 : 0;
    };
    takes_in(".,");
    takes_in("-");
    at = end_of_number(ascii, at);
    Amount amount{ascii.substr(start, at - start), suffix_at(ascii, at)};
    if (is_one_of(ascii, at, "pnumRkAV") && is_one_of(ascii, at + 1, decimal_digits) &&
        own_mark(amount.digits) == 0) {  // As in 4u7
      const std::size_t end = end_of_digits(ascii, at + 1);
      amount.digits += '.' + ascii.substr(at + 1, end - at - 1) + "e0";
      at = end;
    }
    amounts.push_back(std::move(amount));
  }
  return amounts;
}

bool is_ambiguous(const Amount& amount) {
  const std::string_view number = amount.digits;
  const std::size_t mark = number.find_first_not_of(decimal_digits);
  return mark >= 1 && mark <= 3 && is_one_of(number, mark, ".,") && number[0] != '0' &&
         number.size() == mark + 4 && end_of_digits(number, mark + 1) == number.size();
}

void DecimalMark::learn_from(const Amount& amount) {
  const char mark = is_ambiguous(amount) ? '\0' : own_mark(amount.digits);
  has_point |= mark == '.';
  has_comma |= mark == ',';
}

std::string plain_digits(const Amount& amount, DecimalMark mark) {
  if (is_ambiguous(amount) && !mark.is_known()) {
    throw InputError(in_quotes(amount.digits) +
                     " may have decimals or thousands, and the list does not show which");
  }
  const bool has_comma = is_ambiguous(amount) ? mark.has_comma : own_mark(amount.digits) == ',';
  std::string number = amount.digits;
  const char* separator = has_comma ? "." : ",";
  for (std::size_t at = number.find(separator); at != std::string::npos;
       at = number.find(separator, at + 1)) {
    if (end_of_digits(number, at + 1) != at + 4) {
      throw InputError(in_quotes(amount.digits) + " is not one number");
    }
  }
  for (const char* each : {separator, " ", "'"}) {
    number = replaced(number, each, "");
  }
  std::replace(number.begin(), number.end(), ',', '.');
  return number;
}

bool names_unit(const std::string& suffix, Unit unit) {
  const auto name = parse_suffix(suffix, unit);
  return name && !name->spellings.empty();
}

std::optional<double> find_amount(const std::vector<Amount>& amounts, Unit unit, DecimalMark mark) {
  for (const Amount& amount : amounts) {
    if (names_unit(amount.suffix, unit) &&
        (unit != Unit::celsius || lower_case(amount.suffix) != "k")) {
      return parse_quantity(plain_digits(amount, mark) + amount.suffix, unit);
    }
  }
  return std::nullopt;
}

}  // namespace pwmstage
