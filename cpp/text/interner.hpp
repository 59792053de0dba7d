// Numbers labels in order of first appearance.
#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "graph/view.hpp"

namespace netsway {

template <class Label>
class Interner {
 public:
  NodeId operator()(Label label) {
    if (2 * labels.size() >= slots_.size()) grow();
    const std::uint64_t hash = hash_of(label);
    Slot& slot =
        find(hash, [&](NodeId id) { return std::is_integral_v<Label> || labels[id] == label; });
    if (slot.id == kNoNode) {
      slot = {hash, static_cast<NodeId>(labels.size())};
      labels.push_back(label);
    }
    return slot.id;
  }

  // Starts loading the slot that a label will need.
  void expect([[maybe_unused]] Label label) const {
#ifdef __GNUC__
    if (!slots_.empty()) __builtin_prefetch(&slots_[hash_of(label) >> shift_]);
#endif
  }

  std::vector<Label> labels;

 private:
  struct Slot {
    std::uint64_t hash = 0;
    NodeId id = kNoNode;
  };

  // One to one on integers, so for them an equal hash is an equal label.
  static std::uint64_t hash_of(Label label) {
    std::uint64_t x;
    if constexpr (std::is_integral_v<Label>)
      x = static_cast<std::uint64_t>(label);
    else
      x = std::hash<Label>{}(label);
    x *= 0x9e3779b97f4a7c15;
    return (x ^ x >> 32) * 0xbf58476d1ce4e5b9;
  }

  template <class Same>
  Slot& find(std::uint64_t hash, Same same) {
    for (std::size_t i = hash >> shift_;; i = (i + 1) & (slots_.size() - 1))
      if (slots_[i].id == kNoNode || (slots_[i].hash == hash && same(slots_[i].id)))
        return slots_[i];
  }

  void grow() {
    std::vector<Slot> old(std::size_t{1} << (64 - --shift_));
    old.swap(slots_);
    for (const Slot& slot : old)
      if (slot.id != kNoNode) find(slot.hash, [](NodeId) { return false; }) = slot;
  }

  std::vector<Slot> slots_;
  int shift_ = 60;
};

}  // namespace netsway
