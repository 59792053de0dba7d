// Numbers things in order of first appearance: integers, texts, or groups of rows.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "graph/view.hpp"
#include "runtime/memory.hpp"
#include "runtime/stop.hpp"
#include "text/cell.hpp"

namespace netsway {

// How many look-ups ahead a slot is fetched, so that their cache misses overlap.
inline constexpr std::size_t kLookAhead = 16;

// What a slot keeps of a thing. An integer or a short text fits whole, which spares fetching the
// thing to compare it; of anything longer it keeps a hash.
struct Key {
  // Two values of `high` that no short text has.
  static constexpr std::uint32_t kInteger = 0;
  static constexpr std::uint32_t kHashed = ~0u;
  static constexpr std::size_t kLongestWhole = 11;  // bytes
  static constexpr int kLengthShift = 24;           // the length stands above three bytes

  std::uint64_t low;
  std::uint32_t high;

  static Key of(std::int64_t label) { return {static_cast<std::uint64_t>(label), kInteger}; }

  // Eight bytes in `low`; three more and the length plus 1 in `high`.
  static Key of(const Cell& cell) {
    const std::size_t size = cell.text.size();
    if (size > kLongestWhole) return {hash_of(cell.text), kHashed};
    // The last three bytes, read as four in one load. They may overlap the first eight.
    const std::uint32_t rest = size > kWordBytes ? first_bytes(&cell.text[size - 4], 4) >> 8 : 0;
    const std::uint64_t word =
        size < kWordBytes ? cell.word & ((1ull << (8 * size)) - 1) : cell.word;
    return {word, static_cast<std::uint32_t>(rest | ((size + 1) << kLengthShift))};
  }

  // For eight bytes or more. The last word overlaps the one before, so no byte is read singly.
  static std::uint64_t hash_of(std::string_view text) {
    std::uint64_t sum = text.size();
    for (std::size_t i = 0; i + kWordBytes < text.size(); i += kWordBytes)
      sum = std::rotl(Key{sum ^ first_bytes(&text[i]), 0}.hash(), 32);
    return sum ^ first_bytes(&text[text.size() - kWordBytes]);
  }

  // The multipliers are SplitMix64's. The high bits are the well mixed ones.
  std::uint64_t hash() const {
    const std::uint64_t x = low * 0x9e3779b97f4a7c15 + high;
    return (x ^ (x >> 32)) * 0xbf58476d1ce4e5b9;
  }
};

// An open hash table from keys to 0, 1, 2, ...
class Interner {
 public:
  // The key's id. A new key gets the old size(). `is_same(id)` is asked only about keys that are
  // hashes.
  template <class IsSame>
  NodeId operator()(Key key, IsSame is_same) {
    if (is_small(key)) {
      if (key.low >= direct_.size()) direct_.resize(2 * key.low + 1, kNoNode);
      NodeId& id = direct_[key.low];
      if (id == kNoNode) id = size_++;
      return id;
    }
    for (std::size_t i = key.hash() >> shift_;; i = (i + 1) & (slots_.size() - 1)) {
      const Slot& slot = slots_[i];
      if (slot.id == kNoNode) return insert(i, key);
      if (slot.low != key.low || slot.high != key.high) continue;
      if (key.high != Key::kHashed || is_same(slot.id)) return slot.id;
    }
  }

  // Starts loading the slot that a key will need.
  void expect(Key key) const {
    if (!is_small(key)) return prefetch(&slots_[key.hash() >> shift_]);
    if (key.low < direct_.size()) prefetch(&direct_[key.low]);
  }

  // The id in the first slot that a hashed key would try, which is most often its own; or kNoNode.
  NodeId guess(Key key) const { return slots_[key.hash() >> shift_].id; }

  NodeId size() const { return size_; }

 private:
  struct Slot {
    std::uint64_t low = 0;
    std::uint32_t high = 0;
    NodeId id = kNoNode;
  };

  static constexpr std::uint64_t kSmallLimit = 1 << 22;
  static constexpr int kFirstSlotBits = 4;

  // Small integers index a table directly, which takes an eighth of the room of their slots.
  static bool is_small(Key key) { return key.high == Key::kInteger && key.low < kSmallLimit; }

  NodeId insert(std::size_t i, Key key) {
    slots_[i] = {key.low, key.high, size_};
    ++hashed_;
    if (2 * hashed_ > slots_.size()) grow();  // at most half are full
    return size_++;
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

  std::vector<Slot> slots_ = std::vector<Slot>(1 << kFirstSlotBits);
  int shift_ = 64 - kFirstSlotBits;  // leaves the bits of a hash that pick a slot
  std::vector<NodeId> direct_;       // the ids of small integers
  std::size_t hashed_ = 0;           // the slots in use
  NodeId size_ = 0;
};

// The distinct texts of a column. It keeps copies, so the file can pass through in pieces.
class Dictionary {
 public:
  // Node ids are often millions of small integers, for which the direct table is worth its size.
  explicit Dictionary(bool of_nodes = false) : of_nodes_(of_nodes) {}

  Key key_of(const Cell& cell) const {
    std::int64_t value;
    if (of_nodes_ && parse_integer(cell, value)) return Key::of(value);
    return Key::of(cell);
  }

  void expect(Key key) const { intern_.expect(key); }

  // The text's code, which is the next unused one if the text is new.
  NodeId code(std::string_view text, Key key) {
    const NodeId id = intern_(key, [&](NodeId other) { return (*this)[other] == text; });
    if (id == size()) {
      texts_ += text;
      starts_.push_back(texts_.size());
    }
    return id;
  }

  // Extends `codes`, which translates the codes of `other` into ours, to all that it has by now.
  void learn(const Dictionary& other, std::vector<NodeId>& codes) {
    const auto key = [&](std::size_t id) { return key_of(Cell::of(other[id])); };
    Steps steps;
    for (std::size_t id = codes.size(); id < other.size(); ++id) {
      steps.add();
      if (id + kLookAhead < other.size()) expect(key(id + kLookAhead));
      codes.push_back(code(other[id], key(id)));
    }
  }

  std::size_t size() const { return starts_.size() - 1; }
  std::string_view operator[](std::size_t id) const {
    return {texts_.data() + starts_[id], starts_[id + 1] - starts_[id]};
  }

 private:
  bool of_nodes_;
  Interner intern_;
  std::string texts_;  // end to end
  std::vector<std::size_t> starts_{0};
};

}  // namespace netsway
