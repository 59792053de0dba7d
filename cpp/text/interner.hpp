// Numbers labels in order of first appearance.
#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "graph/view.hpp"
#include "runtime/memory.hpp"

namespace netsway {

template <class Label>
class Interner {
 public:
  NodeId operator()(Label label) {
    if (const std::size_t k = small(label); k < kSmall) {
      if (k >= direct_.size()) direct_.resize(2 * k + 1, kNoNode);
      if (direct_[k] == kNoNode) direct_[k] = labels.size(), labels.push_back(label);
      return direct_[k];
    }
    if (2 * hashed_ >= slots_.size()) grow();
    const std::uint64_t hash = hash_of(label);
    Slot& slot = find(hash, [&](NodeId id) { return hash_tells(label) || labels[id] == label; });
    if (slot.id == kNoNode) {
      slot = {hash, static_cast<NodeId>(labels.size())};
      labels.push_back(label);
      ++hashed_;
    }
    return slot.id;
  }

  // Starts loading the slot that a label will need.
  void expect(Label label) const {
    if (small(label) < direct_.size()) return prefetch(&direct_[small(label)]);
    if (!slots_.empty()) prefetch(&slots_[hash_of(label) >> shift_]);
  }

  std::vector<Label> labels;

 private:
  struct Slot {
    std::uint64_t hash = 0;
    NodeId id = kNoNode;
  };

  // Small integers index a table directly, an eighth of the size.
  static constexpr std::size_t kSmall = 1 << 22;
  static std::size_t small(std::int64_t label) {
    return label >= 0 && label < std::int64_t{kSmall} ? label : ~std::size_t{0};
  }
  static std::size_t small(std::string_view) { return ~std::size_t{0}; }

  // An integer or a short text is packed whole into its hash, which spares comparing the labels.
  static bool hash_tells(std::int64_t) { return true; }
  static bool hash_tells(std::string_view text) { return text.size() < 8; }

  static std::uint64_t hash_of(std::int64_t label) {
    const std::uint64_t x = static_cast<std::uint64_t>(label) * 0x9e3779b97f4a7c15;
    return (x ^ x >> 32) * 0xbf58476d1ce4e5b9;  // one to one
  }
  static std::uint64_t hash_of(std::string_view text) {
    if (!hash_tells(text))
      return hash_of(std::hash<std::string_view>{}(text) | std::uint64_t{1} << 63);
    std::int64_t packed = text.size();
    for (unsigned char c : text) packed = packed << 8 | c;
    return hash_of(packed);
  }

  template <class Same>
  Slot& find(std::uint64_t hash, Same same) {
    for (std::size_t i = hash >> shift_;; i = (i + 1) & (slots_.size() - 1))
      if (slots_[i].id == kNoNode || (slots_[i].hash == hash && same(slots_[i].id)))
        return slots_[i];
  }

  void grow() {
    auto old = large_vector<Slot>(std::size_t{1} << (64 - --shift_));
    old.swap(slots_);
    for (const Slot& slot : old)
      if (slot.id != kNoNode) find(slot.hash, [](NodeId) { return false; }) = slot;
  }

  std::vector<Slot> slots_;
  std::vector<NodeId> direct_;
  std::size_t hashed_ = 0;
  int shift_ = 60;
};

}  // namespace netsway
