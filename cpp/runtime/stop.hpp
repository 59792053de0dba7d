// Cooperative cancellation. A kernel calls check_stop() every few milliseconds at most.
#pragma once

#include <cstddef>
#include <exception>
#include <functional>
#include <utility>

namespace netsway {

struct Stopped : std::exception {};

// Throws if this thread's work is to end.
using StopCheck = std::function<void()>;

inline thread_local const StopCheck* current_stop_check = nullptr;

inline void check_stop() {
  if (current_stop_check) (*current_stop_check)();
}

// While it lives, check_stop() on this thread calls `check`.
class StopScope {
 public:
  explicit StopScope(const StopCheck* check) : outer_(std::exchange(current_stop_check, check)) {}
  StopScope(const StopScope&) = delete;
  StopScope& operator=(const StopScope&) = delete;
  ~StopScope() { current_stop_check = outer_; }

 private:
  const StopCheck* outer_;
};

// Rough costs in steps, where a step is about the work of following one edge.
inline constexpr std::size_t kNodeSteps = 16;   // a search's bookkeeping for one node
inline constexpr std::size_t kQueueSteps = 16;  // one node's way through a priority queue

// Counts the steps of a hot loop, and calls check_stop() only once in a while.
class Steps {
 public:
  void add(std::size_t steps = 1) {
    count_ += steps;
    if (count_ < next_check_) return;
    next_check_ = count_ + kBetweenChecks;
    check_stop();
  }
  std::size_t count() const { return count_; }

 private:
  static constexpr std::size_t kBetweenChecks = 1 << 14;

  std::size_t count_ = 0;
  std::size_t next_check_ = 0;
};

}  // namespace netsway
