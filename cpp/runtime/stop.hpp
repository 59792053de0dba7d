// Cooperative cancellation. A kernel calls check_stop() every few milliseconds at most.
#pragma once

#include <atomic>
#include <cstddef>

namespace netsway {

struct Stopped {};

// Set by the scheduler on each of its threads.
inline thread_local const std::atomic<bool>* stop_flag = nullptr;

inline void check_stop() {
  if (stop_flag && stop_flag->load(std::memory_order_relaxed)) throw Stopped{};
}

// Counts the steps of a hot loop, and looks at the flag only once in a while.
class Steps {
 public:
  void add(std::size_t steps = 1) {
    count_ += steps;
    if (count_ < next_check_) return;
    next_check_ = count_ + (1 << 14);
    check_stop();
  }
  std::size_t count() const { return count_; }

 private:
  std::size_t count_ = 0, next_check_ = 0;
};

}  // namespace netsway
