#include "pwmstage/bench/image/elf_image.hpp"

#include <cxxabi.h>
#include <elfutils/libdw.h>
#include <fmt/core.h>
#include <gelf.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <cstring>
#include <fstream>

#include "cpu/mailbox.hpp"
#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

namespace fs = std::filesystem;

constexpr std::uintmax_t largest_file = 256 << 20;

std::string read_file(const fs::path& file) {
  std::error_code error;
  const std::uintmax_t size = fs::file_size(file, error);
  if (!error && size > largest_file) {
    throw InputError(fmt::format("it is larger than the limit of {} MB", largest_file >> 20U));
  }
  std::string bytes(error ? 0 : size, '\0');
  if (error || !std::ifstream(file, std::ios::binary)
                    .read(bytes.data(), static_cast<std::streamsize>(bytes.size()))) {
    throw InputError("it cannot be read");
  }
  if (!starts_with(bytes, ELFMAG)) {
    throw InputError(bytes.empty() ? "it is empty"
                                   : "it is not an ELF file: give the linker's own output, not a "
                                     ".bin or .hex made from it");
  }
  return bytes;
}

[[noreturn]] void refuse_as_damaged() { throw InputError("it is cut short or damaged"); }

template <typename Header, typename Get, typename Source, typename... More>
Header header_of(Get get, Source* source, More... more) {
  Header header{};
  if (source == nullptr || get(source, more..., &header) == nullptr) {
    refuse_as_damaged();
  }
  return header;
}

bool lies_in(std::uint64_t address, std::uint64_t size, std::uint64_t base, std::uint64_t room) {
  return address >= base && address + size <= base + room;
}

bool lies_in_ram(std::uint64_t address, std::uint64_t size) {
  return lies_in(address, size, cpu::ram_base, cpu::ram_size) ||
         lies_in(address, size, cpu::ccm_base, cpu::ccm_size);
}

/// Without the types of any parameters.
std::string demangled(const char* name) {
  const std::unique_ptr<char, void (*)(void*)> plain(
      starts_with(name, "_Z") ? abi::__cxa_demangle(name, nullptr, nullptr, nullptr) : nullptr,
      std::free);
  std::string text = plain ? plain.get() : name;
  constexpr std::string_view anonymous = "(anonymous namespace)::";
  if (const std::size_t place = text.find(anonymous); place != std::string::npos) {
    text.erase(place, anonymous.size());
  }
  if (const std::size_t open = text.find('('); open != std::string::npos) {
    text.erase(open, text.rfind(')') - open + 1);
  }
  return shortened(printable(text), 120);
}

/// Calls `visit(symbol, entry, section)` for each that lies in a section.
template <typename Visit>
void for_each_symbol(Elf* elf, const Visit& visit) {
  for (Elf_Scn* table = nullptr; (table = elf_nextscn(elf, table)) != nullptr;) {
    const auto header = header_of<GElf_Shdr>(gelf_getshdr, table);
    Elf_Data* data = header.sh_type == SHT_SYMTAB ? elf_getdata(table, nullptr) : nullptr;
    std::string file;
    GElf_Sym entry{};
    for (int index = 0; data != nullptr && gelf_getsym(data, index, &entry) != nullptr; ++index) {
      const char* name = elf_strptr(elf, header.sh_link, entry.st_name);
      GElf_Shdr home{};
      if (name != nullptr && GELF_ST_TYPE(entry.st_info) == STT_FILE) {
        file = printable(fs::path(name).filename().string());
      } else if (name != nullptr &&
                 gelf_getshdr(elf_getscn(elf, entry.st_shndx), &home) != nullptr) {
        visit(ElfImage::Symbol{demangled(name),
                               static_cast<std::uint32_t>(entry.st_value),
                               static_cast<std::uint32_t>(entry.st_size),
                               {},
                               GELF_ST_BIND(entry.st_info) == STB_LOCAL ? file : ""},
              entry, home);
      }
    }
  }
}

}  // namespace

ElfImage::ElfImage(const fs::path& file)
    : bytes_(read_file(file)), elf_(nullptr, elf_end), dwarf_(nullptr, dwarf_end) {
  elf_version(EV_CURRENT);
  elf_.reset(elf_memory(bytes_.data(), bytes_.size()));
  check_header();
  read_pieces();
  find_vector_table();
  read_symbols();
  dwarf_.reset(dwarf_begin_elf(elf_.get(), DWARF_C_READ, nullptr));
}

ElfImage::~ElfImage() = default;

std::string_view ElfImage::bytes_at(std::uint64_t offset, std::uint64_t size) const {
  if (offset + size > bytes_.size()) {
    refuse_as_damaged();
  }
  return std::string_view(bytes_).substr(offset, size);
}

void ElfImage::check_header() const {
  const auto header = header_of<GElf_Ehdr>(gelf_getehdr, elf_.get());
  if (header.e_machine != EM_ARM || header.e_ident[EI_CLASS] != ELFCLASS32 ||
      header.e_ident[EI_DATA] != ELFDATA2LSB) {
    throw InputError(fmt::format(
        "it is not built for a 32-bit, little-endian Arm processor{}",
        header.e_type == ET_DYN ? ". A library for this computer goes in firmware.library" : ""));
  }
  if (header.e_type != ET_EXEC) {
    throw InputError("it is an object file or a library, not a linked program");
  }
  // libelf takes tables that lie past the end as empty.
  (void)bytes_at(header.e_phoff, std::uint64_t{header.e_phnum} * sizeof(Elf32_Phdr));
  (void)bytes_at(header.e_shoff, std::uint64_t{header.e_shnum} * sizeof(Elf32_Shdr));
}

void ElfImage::read_pieces() {
  std::vector<GElf_Shdr> sections;
  for (Elf_Scn* each = nullptr; (each = elf_nextscn(elf_.get(), each)) != nullptr;) {
    const auto section = header_of<GElf_Shdr>(gelf_getshdr, each);
    if (section.sh_type != SHT_NOBITS && !bytes_at(section.sh_offset, section.sh_size).empty() &&
        (section.sh_flags & SHF_ALLOC) != 0) {
      sections.push_back(section);
    }
  }
  const auto add = [this](const GElf_Phdr& segment, std::uint64_t offset, std::uint64_t size) {
    std::uint64_t address = segment.p_paddr + offset - segment.p_offset;
    address += address < cpu::flash_size ? cpu::flash_base : 0;
    if (!lies_in(address, size, cpu::flash_base, cpu::flash_size) && !lies_in_ram(address, size)) {
      throw InputError(fmt::format(
          "it loads {} bytes at 0x{:08X}, where an STM32F405 or F407 has no such memory", size,
          address));
    }
    pieces_.push_back({static_cast<std::uint32_t>(address), bytes_at(offset, size)});
  };
  const int count = header_of<GElf_Ehdr>(gelf_getehdr, elf_.get()).e_phnum;
  for (int index = 0; index < count; ++index) {
    const auto segment = header_of<GElf_Phdr>(gelf_getphdr, elf_.get(), index);
    if (segment.p_type != PT_LOAD || segment.p_filesz == 0) {
      continue;
    }
    // A segment may begin with the file's own headers, so only its sections count, as for objcopy.
    for (const GElf_Shdr& section : sections) {
      if (section.sh_offset - segment.p_offset < segment.p_filesz) {
        add(segment, section.sh_offset, section.sh_size);
      }
    }
    if (sections.empty()) {
      add(segment, segment.p_offset, segment.p_filesz);
    }
  }
}

void ElfImage::find_vector_table() {
  const auto first = std::min_element(pieces_.begin(), pieces_.end(),
                                      [](auto& a, auto& b) { return a.address < b.address; });
  std::array<std::uint32_t, 2> words{};
  if (first == pieces_.end() || first->bytes.size() < sizeof words) {
    throw InputError("it does not begin with a vector table");
  }
  std::memcpy(words.data(), first->bytes.data(), sizeof words);
  const auto [stack, reset] = words;
  const std::uint32_t start = reset + (reset < cpu::flash_size ? cpu::flash_base : 0);
  const bool starts_in_the_program = std::any_of(pieces_.begin(), pieces_.end(), [&](auto& piece) {
    return start - piece.address < piece.bytes.size();
  });
  if (reset % 2 == 0 || !starts_in_the_program || stack < cpu::ccm_base) {
    throw InputError(fmt::format(
        "it does not begin with a vector table: its first words, at 0x{:08X}, are 0x{:08X} and "
        "0x{:08X}. Link it with the chip's start-up file and linker script",
        first->address, stack, reset));
  }
  if (!lies_in_ram(stack - 4, 4)) {
    throw InputError(fmt::format(
        "its stack begins at 0x{:08X}, which is not in the RAM of an STM32F405 or F407", stack));
  }
  vector_table_ = first->address;
}

void ElfImage::read_symbols() {
  std::vector<Symbol> weak;
  for_each_symbol(elf_.get(), [&](Symbol symbol, const GElf_Sym& entry, const GElf_Shdr& home) {
    const int type = GELF_ST_TYPE(entry.st_info);
    const int binding = GELF_ST_BIND(entry.st_info);
    // A label in assembly has no type. ST's Default_Handler is a local one, with a size.
    const bool is_label = type == STT_NOTYPE && (binding != STB_LOCAL || symbol.size != 0) &&
                          (home.sh_flags & SHF_EXECINSTR) != 0;
    if (type == STT_FUNC || is_label) {
      symbol.address &= ~1U;
      (binding == STB_WEAK || symbol.size == 0 ? weak : functions_).push_back(std::move(symbol));
    } else if (type == STT_OBJECT) {
      symbol.name.resize(std::min(symbol.name.find('.'), symbol.name.size()));  // As in ticks.0
      if (home.sh_type == SHT_PROGBITS &&
          lies_in(symbol.address, symbol.size, home.sh_addr, home.sh_size)) {
        symbol.initial_bytes =
            bytes_at(home.sh_offset + symbol.address - home.sh_addr, symbol.size);
      }
      variables_.push_back(std::move(symbol));
    }
  });
  functions_.insert(functions_.end(), weak.begin(), weak.end());
}

std::optional<std::uint32_t> ElfImage::function_named(std::string_view name) const {
  const auto found = std::find_if(functions_.begin(), functions_.end(),
                                  [name](const Symbol& each) { return each.name == name; });
  return found == functions_.end() ? std::nullopt : std::optional(found->address);
}

const ElfImage::Symbol* ElfImage::function_at(std::uint32_t address) const {
  constexpr std::uint32_t reach_with_no_size = 256;
  const Symbol* nearest = nullptr;
  for (const Symbol& each : functions_) {
    if (address - each.address < (each.size != 0 ? each.size : reach_with_no_size) &&
        (nearest == nullptr || each.address > nearest->address)) {
      nearest = &each;
    }
  }
  return nearest;
}

std::string ElfImage::place_of(std::uint32_t address) const {
  const Symbol* function = function_at(address);
  if (function == nullptr) {
    return fmt::format("0x{:08X}", address);
  }
  std::string place = function->name;
  if (address != function->address) {
    place += fmt::format("+0x{:X}", address - function->address);
  }
  Dwarf_Die unit{};
  Dwarf_Line* line = dwarf_ && dwarf_addrdie(dwarf_.get(), address, &unit) != nullptr
                         ? dwarf_getsrc_die(&unit, address)
                         : nullptr;
  int number = 0;
  if (const char* source = dwarf_linesrc(line, nullptr, nullptr);
      source != nullptr && dwarf_lineno(line, &number) == 0) {
    place += fmt::format(" ({}:{})", printable(fs::path(source).filename().string()), number);
  }
  return place;
}

}  // namespace pwmstage
