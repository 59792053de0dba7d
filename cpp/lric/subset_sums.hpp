// The sums of all subsets of some weights, or of those with a limited number of members.
#pragma once

#include "lric/runs.hpp"

namespace netsway {

class SubsetSums {
 public:
  static constexpr std::size_t kMostRuns = 1 << 21;  // 32 MB, and as much again to merge in

  // With `counted`, layer k holds the subsets of at most k weights, up to `most`.
  void reset(Units gap, Units ceiling, bool counted, std::size_t most) {
    gap_ = gap;
    ceiling_ = ceiling;
    most_ = counted ? most : 0;
    counted_ = counted;
    top_layer_ = 0;
    if (layers_.empty()) layers_.emplace_back();
    layers_[0].assign(1, {0, 0});
    size_ = 1;
  }

  void add(Units weight) {
    if (!counted_) return merge(layers_[0], layers_[0], weight);
    if (top_layer_ < most_) {
      ++top_layer_;
      if (layers_.size() == top_layer_) layers_.emplace_back();
      layers_[top_layer_] = layers_[top_layer_ - 1];
      size_ += layers_[top_layer_].size();
    }
    for (std::size_t k = top_layer_; k > 0; --k) merge(layers_[k], layers_[k - 1], weight);
  }

  // As least_sum, over the subsets of at most `count` weights.
  Units at_least(Units need, std::size_t count) const {
    return least_sum(layers_[std::min(count, top_layer_)], need);
  }

  // The number of runs in all layers.
  std::size_t size() const { return size_; }

 private:
  using Runs = std::vector<Run>;

  void merge(Runs& into, const Runs& source, Units shift) {
    if (merged_.size() < into.size() + source.size()) merged_.resize(into.size() + source.size());
    Run* out = unite(into, source, shift, gap_, ceiling_, merged_.data());
    size_ -= into.size();
    into.assign(merged_.data(), out);
    size_ += into.size();
  }

  std::vector<Runs> layers_;
  Runs merged_;
  Units gap_ = 1;
  Units ceiling_ = 0;
  bool counted_ = false;
  std::size_t most_ = 0;
  std::size_t top_layer_ = 0;
  std::size_t size_ = 0;
};

}  // namespace netsway
