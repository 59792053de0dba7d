// Argument checks. Python words the errors that users see; these keep the core memory-safe
// whatever it is given.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <vector>

namespace netsway {

// Thrown by a search that may or may not be quick, once it has used up the steps it was given.
struct OverBudget : std::runtime_error {
  using runtime_error::runtime_error;
};

inline void require(bool holds, const char* what) {
  if (!holds) throw std::invalid_argument(what);
}

// NaN lies in no range.
template <class T, class Bound>
void require_within(const std::vector<T>& values, Bound low, Bound high, const char* what) {
  require(std::ranges::all_of(values, [&](T x) { return x >= low && x <= high; }), what);
}

template <class T>
void require_below(const std::vector<T>& indices, std::size_t size, const char* what) {
  require(std::ranges::all_of(indices, [&](T i) { return i < size; }), what);
}

}  // namespace netsway
