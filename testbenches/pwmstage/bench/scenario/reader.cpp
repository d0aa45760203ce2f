#include "pwmstage/bench/scenario/reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

#include "pwmstage/bench/scenario/register_dump.hpp"
#include "pwmstage/bench/scenario/register_list.hpp"
#include "pwmstage/bench/scenario/slips.hpp"
#include "pwmstage/bench/scenario/syntax.hpp"
#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/limits.hpp"
#include "pwmstage/bench/support/quantity.hpp"
#include "pwmstage/bench/support/source_text.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

bool is_section(std::string_view name) {
  if (const auto part = PartName::split(name); part && part->first.kind == &axis_kind) {
    return is_of_an_axis(part->second) && part->second.find('.') == std::string_view::npos;
  }
  return name == "expect" || name == "firmware.parameters" || name == "firmware.variables" ||
         std::any_of(all_keys().begin(), all_keys().end(), [name](const KeyInfo& key) {
           return starts_with(key.name, std::string(name) + ".");
         });
}

/// A value as the command line would spell it.
// It recurses, but the nesting has been limited.
std::string flattened(const TomlNode& node) {
  if (node.kind != TomlNode::Kind::array) {
    return '"' + node.text + '"';
  }
  std::string items;
  for (const TomlNode& child : node.children) {
    items += (items.empty() ? "" : ", ") + flattened(child);
  }
  return '[' + items + ']';
}

class Reader {
 public:
  Reader(Settings& settings, Diagnostics& diagnostics)
      : settings_(settings), diagnostics_(diagnostics) {}

  void read(const TomlNode& document) {
    std::set<std::string> seen;
    for (const TomlNode& node : document.children) {
      const std::string name = lower_case(node.key);
      is_in_a_list_ = name == "event" || name == "write";
      if (is_in_a_list_) {
        read_list(node, name);
        continue;
      }
      settings_.section_places.emplace(name, where(node));
      read_values(node, node.key, seen, [this](const Assignment& each) { settings_.add(each); });
    }
  }

 private:
  using Accept = std::function<void(const Assignment&)>;

  [[nodiscard]] std::string where(const TomlNode& node) const {
    return fmt::format("{}:{}", settings_.file.string(), node.line);
  }

  /// Runs `action`, and notes its mistake against the node. Says whether there was none.
  bool attempt(const TomlNode& node, std::string_view name, const std::function<void()>& action) {
    try {
      if (node.kind != TomlNode::Kind::broken) {
        action();
        return true;
      }
    } catch (const InputError& error) {
      diagnostics_.error(where(node), name, error.what());
    }
    return false;
  }

  static const std::string& single_value(const TomlNode& node) {
    if (node.kind == TomlNode::Kind::array || node.kind == TomlNode::Kind::table) {
      throw InputError("this takes one value, not a list or a table");
    }
    return node.text;
  }

  static std::string text_for(const Target& target, const TomlNode& node) {
    const Domain::Kind kind = target.domain.kind;
    return kind == Domain::Kind::curve || kind == Domain::Kind::list ? flattened(node)
                                                                     : single_value(node);
  }

  void open(const PartName& part, const TomlNode& node) {
    part.check();
    if (const std::string& known = settings_.open(part, {0, {}, where(node)}).part.name;
        known != part.name) {
      throw InputError(
          fmt::format("{} and {} are one name, whatever their case and dashes: spell "
                      "them alike, or rename one {}",
                      known, part.name, part.kind->noun));
    }
  }

  // It recurses, but the nesting has been limited.
  void read_values(const TomlNode& node, const std::string& path, std::set<std::string>& seen,
                   const Accept& accept) {
    const std::string name = lower_case(path);
    const auto part = is_in_a_list_ ? std::nullopt : PartName::split(path);
    const bool is_heading = part && part->second.empty();
    if (node.kind != TomlNode::Kind::table ||
        (node.children.empty() && !is_section(name) && !is_heading)) {
      read_value(node, path, seen, accept);
    } else if (!is_heading || attempt(node, path, [&] { open(part->first, node); })) {
      for (const TomlNode& child : node.children) {
        // A quoted name with a dot in it would otherwise be taken as two.
        const SectionKind& kind = name == axis_kind.section ? axis_kind : bank_kind;
        const bool is_a_name = name == kind.section && child.kind == TomlNode::Kind::table;
        if (!is_a_name || attempt(child, name, [&] { PartName{&kind, child.key}.check(); })) {
          read_values(child, path + "." + child.key, seen, accept);
        }
      }
    }
  }

  void read_value(const TomlNode& node, const std::string& path, std::set<std::string>& seen,
                  const Accept& accept) {
    std::string name = lower_case(path);
    std::optional<Target> target;
    const auto find_target = [&] {
      if (is_section(name)) {
        throw InputError(fmt::format(
            "this is a section: write [{}], once, above its keys{}", name,
            name == bank_kind.section ? ", or [capacitor.NAME] for each of several banks" : ""));
      }
      target = Target::named(path);
      if (target->part.kind != nullptr && !is_in_a_list_) {
        open(target->part, node);
      }
    };
    try {
      find_target();
    } catch (const InputError& error) {
      if (node.kind != TomlNode::Kind::broken) {
        diagnostics_.error(where(node), name, error.what());
      }
      return;
    }
    name = target->part.kind != nullptr || target->kind == Target::Kind::variable ? target->name
                                                                                  : name;
    const bool accepted = attempt(node, name, [&] {
      if (!seen.insert(target->identity()).second) {
        throw InputError("this is given twice: keep one");
      }
      if (!is_in_a_list_) {
        settings_.given_at[target->identity()] = {where(node), name};
      }
      Assignment assignment =
          parse_typed(*target, name, text_for(*target, node), where(node), diagnostics_);
      assignment.entry.is_real |= node.kind == TomlNode::Kind::real;
      accept(assignment);
    });
    if (!accepted) {
      settings_.set_rejected(*target, true);
    }
  }

  void read_list(const TomlNode& list, const std::string& name) {
    attempt(list, name, [&] {
      const auto is_table = [](const TomlNode& node) { return node.kind == TomlNode::Kind::table; };
      if (list.kind != TomlNode::Kind::array ||
          !std::all_of(list.children.begin(), list.children.end(), is_table)) {
        throw InputError(fmt::format("begin each one with [[{}]], in double brackets", name));
      }
      if (list.children.size() > limits::timed_entries) {
        throw InputError(fmt::format("there are {}, and the limit is {}", list.children.size(),
                                     limits::timed_entries));
      }
      for (const TomlNode& entry : list.children) {
        name == "event" ? read_event(entry) : read_write(entry);
      }
    });
  }

  /// Gives each of an entry's fields to its reader, and says whether all went well.
  bool read_fields(const TomlNode& entry, const std::string& list,
                   const std::map<std::string, std::function<void(const TomlNode&)>>& readers,
                   const std::vector<std::string>& required) {
    bool is_sound = true;
    std::set<std::string> seen;
    for (const TomlNode& field : entry.children) {
      const std::string name = lower_case(field.key);
      const bool is_new = seen.insert(name).second;
      is_sound &= attempt(field, fmt::format("{}.{}", list, name), [&] {
        if (readers.count(name) == 0) {
          throw InputError(fmt::format("there is no such key; [[{}]] has {}", list,
                                       list == "event" ? "at and set" : "at, register and value"));
        }
        if (!is_new) {
          throw InputError("this is given twice: keep one");
        }
        readers.at(name)(field);
      });
    }
    for (const std::string& name : required) {
      if (seen.count(name) == 0) {
        diagnostics_.error(where(entry), fmt::format("{}.{}", list, name), "this is missing");
        is_sound = false;
      }
    }
    return is_sound;
  }

  double time_of(const TomlNode& node) {
    const double time = parse_value(info(Key::trace_from).domain, single_value(node));
    if (const std::string doubt = spelling_of(node.text, Unit::second).doubt; !doubt.empty()) {
      diagnostics_.warn(Topic::likely_slip, where(node), "at", doubt);
    }
    return time;
  }

  void read_event(const TomlNode& entry) {
    EventSettings event{0, {}, where(entry)};
    const auto read_changes = [&](const TomlNode& changes) {
      if (changes.kind != TomlNode::Kind::table || changes.children.empty()) {
        throw InputError(R"(give keys and values, as in set = { "drive.duty" = 0.2 })");
      }
      std::set<std::string> seen;
      for (const TomlNode& change : changes.children) {
        read_values(change, change.key, seen, [&](const Assignment& each) {
          if (each.target.kind != Target::Kind::parameter &&
              each.target.kind != Target::Kind::variable && !info(each.target.key).events_may_set) {
            throw InputError(
                "an event cannot set this: only duties, modulation, the supply's voltage, load "
                "values, a motor's load torque and friction, pwm.break, and firmware's parameters "
                "and variables");
          }
          event.changes.push_back(each);
        });
      }
    };
    if (read_fields(
            entry, "event",
            {{"at", [&](const TomlNode& at) { event.at = time_of(at); }}, {"set", read_changes}},
            {"at", "set"})) {
      settings_.events.push_back(std::move(event));
    }
  }

  void read_write(const TomlNode& entry) {
    WriteSettings write;
    write.where = where(entry);
    const auto read_at = [&](const TomlNode& at) {
      constexpr Domain clocks{Domain::Kind::number, Unit::count, 0, 1e14, 0, {}};
      write.is_at_clock = at.kind == TomlNode::Kind::integer;
      write.at = write.is_at_clock ? parse_value(clocks, at.text) : time_of(at);
    };
    read_fields(entry, "write",
                {{"at", read_at},
                 {"register",
                  [&](const TomlNode& n) { write.write.target = register_named(single_value(n)); }},
                 {"value",
                  [&](const TomlNode& n) { write.write.value = register_value(single_value(n)); }}},
                {"register", "value"});
    constexpr std::uint32_t widest = 0xFFFF;
    if (write.write.value > widest) {
      diagnostics_.error(
          write.where, "write.value",
          fmt::format("{} does not fit the timer's 16-bit registers", write.write.value));
    }
    settings_.writes.push_back(std::move(write));
  }

  Settings& settings_;
  bool is_in_a_list_ = false;
  Diagnostics& diagnostics_;
};

}  // namespace

Assignment parse_typed(const Target& target, std::string_view name, std::string_view text,
                       const std::string& where, Diagnostics& diagnostics) {
  Assignment assignment = Assignment::parse(target, text, where);
  if (const std::string doubt = check_spelling(assignment.target, assignment.entry.text);
      !doubt.empty()) {
    diagnostics.warn(Topic::likely_slip, where, name, doubt);
  }
  const Domain& domain = assignment.target.domain;
  assignment.entry.is_bare = domain.kind == Domain::Kind::number &&
                             spelling_of(assignment.entry.text, domain.unit).is_bare;
  return assignment;
}

Settings read_settings(std::string_view bytes, const std::filesystem::path& file,
                       Diagnostics& diagnostics) {
  std::string text;
  try {
    text = decode_text(bytes);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", file.string(), error.what()));
  }
  Settings settings;
  settings.file = file;
  std::optional<TomlNode> registers = take_registers(text, file.string(), diagnostics);
  TomlNode document = parse_document(std::move(text), file.string(), diagnostics);
  if (registers) {
    document.children.push_back(std::move(*registers));
  }
  Reader(settings, diagnostics).read(document);
  return settings;
}

}  // namespace pwmstage
