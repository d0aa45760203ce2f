#include "pwmstage/bench/image/debug_types.hpp"

#include <dwarf.h>
#include <elfutils/libdw.h>
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <optional>
#include <vector>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

std::vector<Dwarf_Die> children_of(Dwarf_Die parent) {
  std::vector<Dwarf_Die> children;
  Dwarf_Die child{};
  for (int end = dwarf_child(&parent, &child); end == 0; end = dwarf_siblingof(&child, &child)) {
    children.push_back(child);
  }
  return children;
}

std::optional<Dwarf_Word> number_of(Dwarf_Die die, unsigned name) {
  Dwarf_Attribute attribute{};
  Dwarf_Word number = 0;
  return dwarf_formudata(dwarf_attr_integrate(&die, name, &attribute), &number) == 0
             ? std::optional(number)
             : std::nullopt;
}

/// Without its typedefs and qualifiers.
std::optional<Dwarf_Die> type_of(Dwarf_Die die) {
  Dwarf_Attribute attribute{};
  Dwarf_Die type{};
  return dwarf_formref_die(dwarf_attr_integrate(&die, DW_AT_type, &attribute), &type) != nullptr &&
                 dwarf_peel_type(&type, &type) == 0
             ? std::optional(type)
             : std::nullopt;
}

Dwarf_Word size_of(Dwarf_Die type) {
  Dwarf_Word size = 0;
  return dwarf_aggregate_size(&type, &size) == 0 ? size : 0;
}

bool lies_at(Dwarf_Die die, std::uint32_t address) {
  Dwarf_Attribute attribute{};
  Dwarf_Op* operations = nullptr;
  std::size_t count = 0;
  return dwarf_tag(&die) == DW_TAG_variable &&
         dwarf_getlocation(dwarf_attr(&die, DW_AT_location, &attribute), &operations, &count) ==
             0 &&
         count == 1 && operations[0].atom == DW_OP_addr && operations[0].number == address;
}

std::optional<Dwarf_Die> type_at(Dwarf* dwarf, std::uint32_t address) {
  Dwarf_Die root{};
  for (Dwarf_CU* unit = nullptr;
       dwarf != nullptr &&
       dwarf_get_units(dwarf, unit, &unit, nullptr, nullptr, &root, nullptr) == 0;) {
    for (std::vector<Dwarf_Die> scopes{root}; !scopes.empty();) {
      const std::vector<Dwarf_Die> members = children_of(scopes.back());
      scopes.pop_back();
      for (Dwarf_Die each : members) {
        if (lies_at(each, address)) {
          return type_of(each);
        }
        if (dwarf_tag(&each) == DW_TAG_namespace || dwarf_tag(&each) == DW_TAG_subprogram) {
          scopes.push_back(each);
        }
      }
    }
  }
  return std::nullopt;
}

/// A part of a variable, on the way to one number.
struct Part {
  Dwarf_Die type;
  Dwarf_Word address;
  Dwarf_Word size;
  std::size_t indices = 0;  ///< That have been given, of an array with several

  void take_member(std::string_view name) {
    constexpr std::size_t most_bases = 1000;
    std::vector<std::string_view> names;
    // A base class or a member with no name adds its own members.
    std::vector<Part> holders{*this};
    for (std::size_t next = 0; next < std::min(holders.size(), most_bases); ++next) {
      const Part holder = holders[next];
      for (Dwarf_Die member : children_of(holder.type)) {
        const int tag = dwarf_tag(&member);
        const auto own_type = type_of(member);
        if ((tag != DW_TAG_member && tag != DW_TAG_inheritance) || !own_type) {
          continue;
        }
        const Part part{*own_type,
                        holder.address + number_of(member, DW_AT_data_member_location).value_or(0),
                        size_of(*own_type)};
        if (const char* own = dwarf_diename(&member); own == nullptr) {
          holders.push_back(part);
        } else if (own != name) {
          names.emplace_back(own);
        } else if (dwarf_hasattr(&member, DW_AT_bit_size) != 0) {
          throw InputError(fmt::format("{} is a bit field, which cannot be reached", name));
        } else {
          *this = part;
          return;
        }
      }
    }
    const std::string_view near = nearest(name, names);
    throw InputError(fmt::format("there is no member {}{}", in_quotes(name),
                                 near.empty() ? "" : "; did you mean " + printable(near) + "?"));
  }

  void take_element(std::string_view digits) {
    const std::vector<Dwarf_Die> ranges = children_of(type);
    const auto element = type_of(type);
    if (dwarf_tag(&type) != DW_TAG_array_type || indices >= ranges.size() || !element) {
      throw InputError("only an array takes an index");
    }
    const Dwarf_Word count =
        number_of(ranges[indices], DW_AT_count)
            .value_or(number_of(ranges[indices], DW_AT_upper_bound).value_or(UINT64_MAX) + 1);
    Dwarf_Word index = 0;
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), index);
    if (error != std::errc() || std::string_view(end, 1) != "]" || index >= count) {
      throw InputError(fmt::format("give an index below {}, in square brackets", count));
    }
    size /= count;
    address += index * size;
    if (++indices == ranges.size()) {
      *this = {*element, address, size};
    }
  }

  [[nodiscard]] Variable::Kind kind() {
    using Kind = Variable::Kind;
    const int tag = dwarf_tag(&type);
    const Dwarf_Word encoding = number_of(type, DW_AT_encoding).value_or(DW_ATE_unsigned);
    if (tag != DW_TAG_base_type && tag != DW_TAG_enumeration_type && tag != DW_TAG_pointer_type) {
      return Kind::unknown;
    }
    if (encoding == DW_ATE_float || encoding == DW_ATE_complex_float) {
      return encoding == DW_ATE_float && size >= sizeof(float) ? Kind::real : Kind::unknown;
    }
    return encoding == DW_ATE_signed || encoding == DW_ATE_signed_char ? Kind::signed_integer
                                                                       : Kind::unsigned_integer;
  }
};

}  // namespace

bool follow_debug_types(const ElfImage& image, std::string_view steps, Variable& variable) {
  const auto type = type_at(image.debug_information(), variable.address);
  if (!type) {
    return false;
  }
  Part part{*type, variable.address, variable.size};
  while (!steps.empty()) {
    const std::string step(steps.substr(0, steps.find_first_of(".[", 1)));
    const std::string_view rest = std::string_view(step).substr(1);
    step[0] == '.' ? part.take_member(rest) : part.take_element(rest);
    steps.remove_prefix(step.size());
  }
  variable.address = static_cast<std::uint32_t>(part.address);
  variable.size = static_cast<std::uint32_t>(part.size);
  variable.kind = part.kind();
  return true;
}

}  // namespace pwmstage
