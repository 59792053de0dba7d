// Numbers labels in order of first appearance.
#pragma once

#include <functional>
#include <vector>

#include "graph/view.hpp"
#include "runtime/memory.hpp"
#include "runtime/stop.hpp"
#include "text/cell.hpp"

namespace netsway {

// What a slot keeps of a label. An integer or a short text fits whole, which spares looking up the
// label to compare it; of a long text it keeps a hash.
struct Key {
  static constexpr std::uint32_t kHashed = ~0u;
  static constexpr std::size_t kLongestWhole = 11;

  std::uint64_t low;
  std::uint32_t high;

  static Key of(std::int64_t label) { return {static_cast<std::uint64_t>(label), 0}; }
  static Key of(const Cell& cell) {
    const std::size_t size = cell.text.size();
    if (size > kLongestWhole) return {std::hash<std::string_view>{}(cell.text), kHashed};
    const std::uint32_t rest = size > 8 ? first_bytes(&cell.text[size - 4], 4) >> 8 : 0;
    const std::uint64_t word = size < 8 ? cell.word & ((1ull << 8 * size) - 1) : cell.word;
    return {word, static_cast<std::uint32_t>(rest | size << 24)};
  }

  std::uint64_t hash() const {
    const std::uint64_t x = low * 0x9e3779b97f4a7c15 + high;
    return (x ^ x >> 32) * 0xbf58476d1ce4e5b9;
  }
};

// A Label is an integer or a Cell.
template <class Label>
class Interner {
 public:
  NodeId operator()(const Label& label, Key key) {
    if (is_small(key)) {
      if (key.low >= direct_.size()) direct_.resize(2 * key.low + 1, kNoNode);
      NodeId& id = direct_[key.low];
      return id == kNoNode ? id = add(label) : id;
    }
    for (std::size_t i = key.hash() >> shift_;; i = (i + 1) & (slots_.size() - 1)) {
      const Slot& slot = slots_[i];
      if (slot.id == kNoNode) return insert(i, label, key);
      if (slot.low == key.low && slot.high == key.high && is_same(slot, label)) return slot.id;
    }
  }

  // Starts loading the slot that a label will need.
  void expect(Key key) const {
    if (!is_small(key)) return prefetch(&slots_[key.hash() >> shift_]);
    if (key.low < direct_.size()) prefetch(&direct_[key.low]);
  }

  // The ids of many labels, whose cache misses overlap.
  std::vector<NodeId> number(const std::vector<Label>& many) {
    std::vector<NodeId> ids(many.size());
    Steps steps;
    for (std::size_t i = 0; i < many.size(); ++i, steps.add()) {
      if (i + 16 < many.size()) expect(Key::of(many[i + 16]));
      ids[i] = (*this)(many[i], Key::of(many[i]));
    }
    return ids;
  }

  std::vector<Label> labels;

 private:
  static constexpr bool kIntegers = std::is_integral_v<Label>;

  struct Slot {
    std::uint64_t low = 0;
    std::uint32_t high = 0;
    NodeId id = kNoNode;
  };

  // Small integers index a table directly, an eighth of the size.
  static bool is_small(Key key) { return kIntegers && key.low < 1 << 22; }

  bool is_same(const Slot& slot, const Label& label) const {
    if constexpr (kIntegers)
      return true;
    else
      return slot.high != Key::kHashed || labels[slot.id].text == label.text;
  }

  NodeId add(const Label& label) {
    labels.push_back(label);
    return labels.size() - 1;
  }

  NodeId insert(std::size_t i, const Label& label, Key key) {
    const NodeId id = add(label);
    slots_[i] = {key.low, key.high, id};
    if (2 * ++hashed_ > slots_.size()) grow();
    return id;
  }

  void grow() {
    auto old = large_vector<Slot>(2 * slots_.size());
    old.swap(slots_);
    --shift_;
    for (const Slot& slot : old) {
      if (slot.id == kNoNode) continue;
      std::size_t i = Key{slot.low, slot.high}.hash() >> shift_;
      while (slots_[i].id != kNoNode) i = (i + 1) & (slots_.size() - 1);
      slots_[i] = slot;
    }
  }

  std::vector<Slot> slots_ = std::vector<Slot>(16);
  std::vector<NodeId> direct_;
  std::size_t hashed_ = 0;
  int shift_ = 60;
};

}  // namespace netsway
