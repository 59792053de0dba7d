#include "runtime/scheduler.hpp"

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <map>
#include <mutex>
#include <system_error>
#include <thread>

#include "runtime/require.hpp"
#include "runtime/stop.hpp"

namespace netsway {
namespace {

constexpr auto kTickInterval = std::chrono::milliseconds(50);

// Threads pause once this many cells wait behind a slow block.
constexpr std::size_t kMostWaiting = 1 << 22;

// Outside a job, fewer items are not worth a thread's start, and more parts only fight for memory.
constexpr std::size_t kLeastToSplit = 1 << 20, kMostParts = 8;

std::atomic<std::size_t> default_budget = std::max(std::thread::hardware_concurrency(), 1u);
thread_local std::size_t own_budget = 0;  // 0: the default

std::size_t cells(const Partial& partial) {
  std::size_t count = 16;
  for (const Piece& piece : partial) count += piece.values.size();
  return count;
}

class Scheduler {
 public:
  Scheduler(const Job& job, const Schedule& schedule, const Fold& fold)
      : job_(job), plan_(schedule), fold_(fold) {
    blocks_ = tiles_of(plan_.last - plan_.first, plan_.grain);
  }

  void run(const Tick& tick) {
    try {
      start_threads();
      supervise(tick);
    } catch (...) {
      fail();
    }
    for (std::thread& thread : threads_) thread.join();
    if (error_) std::rethrow_exception(error_);
  }

 private:
  void start_threads() {
    const std::size_t count = std::min(plan_.threads, blocks_);
    // A job of few blocks leaves threads over, which its kernel may use through for_parts.
    const std::size_t share = std::max<std::size_t>(thread_budget() / count, 1);
    try {
      while (threads_.size() < count)
        threads_.emplace_back([this, share] {
          set_thread_budget(share);
          work();
        });
    } catch (const std::system_error&) {
      if (threads_.empty()) throw std::bad_alloc();  // otherwise fewer threads do the same job
    }
  }

  void supervise(const Tick& tick) {
    std::unique_lock lock(mutex_);
    while (!ended_.wait_for(lock, kTickInterval, [&] { return stop_ || folded_ == blocks_; })) {
      paused_ = true;
      const std::size_t done = first_unit(folded_);
      lock.unlock();
      tick(done);
      lock.lock();
      paused_ = false;
      fold_ready();
    }
  }

  void work() {
    const StopCheck check = [this] {
      if (stop_.load(std::memory_order_relaxed)) throw Stopped{};
    };
    const StopScope scope(&check);
    try {
      const Worker worker = job_.make_worker();
      for (std::size_t index = 0; claim(index);) {
        Block block{first_unit(index), first_unit(index + 1), plan_.isa, {}};
        worker(block);
        const std::lock_guard lock(mutex_);
        waiting_cells_ += cells(block.partial);
        waiting_.emplace(index, std::move(block.partial));
        fold_ready();
      }
    } catch (...) {
      fail();
    }
  }

  bool claim(std::size_t& index) {
    std::unique_lock lock(mutex_);
    room_.wait(lock, [&] { return stop_ || waiting_cells_ <= kMostWaiting; });
    if (stop_ || claimed_ == blocks_) return false;
    index = claimed_++;
    return true;
  }

  // The caller holds the lock.
  void fold_ready() {
    while (!paused_ && !stop_ && !waiting_.empty() && waiting_.begin()->first == folded_) {
      auto next = waiting_.extract(waiting_.begin());
      waiting_cells_ -= cells(next.mapped());
      fold_(next.mapped());
      ++folded_;
    }
    room_.notify_all();
    if (folded_ == blocks_) ended_.notify_all();
  }

  void fail() {
    const std::lock_guard lock(mutex_);
    if (!error_) error_ = std::current_exception();
    stop_ = true;
    room_.notify_all();
    ended_.notify_all();
  }

  std::size_t first_unit(std::size_t block) const {
    return block < blocks_ ? plan_.first + block * plan_.grain : plan_.last;
  }

  const Job& job_;
  const Schedule& plan_;
  const Fold& fold_;
  std::vector<std::thread> threads_;
  std::atomic<bool> stop_ = false;

  std::mutex mutex_;  // guards all below
  std::condition_variable room_, ended_;
  std::size_t blocks_, claimed_ = 0, folded_ = 0, waiting_cells_ = 0;
  std::map<std::size_t, Partial> waiting_;
  bool paused_ = false;
  std::exception_ptr error_;
};

// Work for one thread stays on the caller's, since starting another takes longer than a small job.
// The kernel's own calls of check_stop() then give the ticks.
void run_here(const Job& job, const Schedule& plan, const Fold& fold, const Tick& tick) {
  using Clock = std::chrono::steady_clock;
  std::size_t done = plan.first;
  auto next_tick = Clock::now() + kTickInterval;
  const StopCheck* outer = current_stop_check;
  const StopCheck tick_if_due = [&] {
    if (Clock::now() < next_tick) return;
    const StopScope as_the_caller(outer);
    tick(done);
    next_tick = Clock::now() + kTickInterval;
  };
  const StopScope scope(&tick_if_due);
  const Worker worker = job.make_worker();
  while (done < plan.last) {
    check_stop();
    Block block{done, done + std::min(plan.grain, plan.last - done), plan.isa, {}};
    worker(block);
    fold(block.partial);
    done = block.last;
  }
}

}  // namespace

void run(const Job& job, const Schedule& schedule, const Fold& fold, const Tick& tick) {
  require(schedule.first <= schedule.last && schedule.last <= job.shape.units, "no such units");
  require(schedule.grain > 0 && schedule.threads > 0, "grain and threads must be positive");
  require(cpu_supports(schedule.isa), "this CPU lacks the instruction set");
  const std::size_t units = schedule.last - schedule.first;
  if (units == 0) return;
  if (schedule.threads == 1 || units <= schedule.grain) return run_here(job, schedule, fold, tick);
  Scheduler(job, schedule, fold).run(tick);
}

void add_to(std::span<double> result, const Partial& partial) {
  for (const auto& [offset, values] : partial) {
    require(offset <= result.size() && values.size() <= result.size() - offset,
            "a partial result lies outside the result");
    for (std::size_t i = 0; i < values.size(); ++i) result[offset + i] += values[i];
  }
}

std::size_t thread_budget() { return own_budget ? own_budget : default_budget.load(); }
void set_thread_budget(std::size_t threads) { own_budget = threads; }
void set_default_thread_budget(std::size_t threads) {
  default_budget = std::max<std::size_t>(threads, 1);
}

std::size_t parts_for(std::size_t size) {
  return size < kLeastToSplit ? 1 : std::min(thread_budget(), kMostParts);
}

void for_parts(std::size_t parts, const std::function<void(std::size_t)>& body) {
  if (parts == 1) return body(0);
  run(
      make_job({parts, 0}, [&](Block& block) { body(block.first); }),
      {0, parts, 1, parts, Isa::baseline}, [](Partial&) {}, [](std::size_t) { check_stop(); });
}

std::vector<double> compute(const Job& job, Isa isa, std::size_t threads, std::size_t grain) {
  std::vector<double> result(job.shape.size);
  run(
      job, {0, job.shape.units, grain, threads, isa},
      [&](Partial& partial) { add_to(result, partial); }, [](std::size_t) {});
  return result;
}

}  // namespace netsway
