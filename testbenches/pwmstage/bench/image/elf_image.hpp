#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

struct Elf;
struct Dwarf;

namespace pwmstage {

/// A linked program for the STM32F405 or F407.
class ElfImage {
 public:
  /// Bytes that a programmer would put at an address.
  struct Piece {
    std::uint32_t address;
    std::string_view bytes;
  };

  struct Symbol {
    std::string name;  ///< As the source spells it
    std::uint32_t address;
    std::uint32_t size;
    std::string_view initial_bytes{};  ///< Of a variable, unless it starts as zero
    std::string file{};                ///< Of a static one
  };

  /// Throws InputError, with the cause, for a file that is not such a program or not all of one.
  explicit ElfImage(const std::filesystem::path& file);
  ElfImage(const ElfImage&) = delete;
  ElfImage& operator=(const ElfImage&) = delete;
  ~ElfImage();

  [[nodiscard]] const std::vector<Piece>& pieces() const { return pieces_; }
  /// The start of the program. It need not be that of the flash, where a boot loader would lie.
  [[nodiscard]] std::uint32_t vector_table() const { return vector_table_; }

  [[nodiscard]] const std::vector<Symbol>& variables() const { return variables_; }
  [[nodiscard]] std::optional<std::uint32_t> function_named(std::string_view name) const;
  /// Null if no function holds that address.
  [[nodiscard]] const Symbol* function_at(std::uint32_t address) const;
  /// Such as "main+0x1C (main.c:40)", as far as the file tells.
  [[nodiscard]] std::string place_of(std::uint32_t address) const;
  /// Null if it was built without -g.
  [[nodiscard]] Dwarf* debug_information() const { return dwarf_.get(); }

 private:
  void check_header() const;
  void read_pieces();
  void find_vector_table();
  void read_symbols();
  [[nodiscard]] std::string_view bytes_at(std::uint64_t offset, std::uint64_t size) const;

  std::string bytes_;
  std::unique_ptr<Elf, int (*)(Elf*)> elf_;
  std::unique_ptr<Dwarf, int (*)(Dwarf*)> dwarf_;
  std::vector<Piece> pieces_;
  std::uint32_t vector_table_ = 0;
  std::vector<Symbol> functions_;  // Where several share an address, the weak ones come last.
  std::vector<Symbol> variables_;
};

}  // namespace pwmstage
