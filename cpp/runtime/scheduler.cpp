#include "runtime/scheduler.hpp"

#include <atomic>
#include <cfenv>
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

// Outside a job, fewer items than this are not worth a thread's start.
constexpr std::size_t kLeastToSplit = 1 << 20;
// More parts than this only compete for the memory's bandwidth.
constexpr std::size_t kMostParts = 8;

std::atomic<std::size_t> default_budget = std::max(std::thread::hardware_concurrency(), 1u);
thread_local std::size_t own_budget = 0;  // 0: the default

// The memory that a partial result holds while it waits, in cells.
std::size_t waiting_cost(const Partial& partial) {
  constexpr std::size_t kBookkeeping = 16;  // so that empty results count too
  std::size_t count = kBookkeeping;
  for (const Piece& piece : partial) count += piece.values.size();
  return count;
}

// Threads claim blocks in order. A finished block waits until all before it have been folded.
class Scheduler {
 public:
  Scheduler(const Job& job, const Schedule& schedule, const Fold& fold)
      : job_(job), schedule_(schedule), fold_(fold) {
    blocks_ = tiles_of(schedule_.last - schedule_.first, schedule_.grain);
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
    const std::size_t count = std::min(schedule_.threads, blocks_);
    // A job of few blocks leaves threads over, which its kernel may use through for_parts.
    const std::size_t share = std::max<std::size_t>(thread_budget() / count, 1);
    // A POSIX thread inherits this, but one of MinGW starts with another x87 precision. Its exp and
    // log would then differ in the last bit from those of a job that stays on the caller's thread.
    std::fenv_t callers_arithmetic;
    std::fegetenv(&callers_arithmetic);
    try {
      while (threads_.size() < count) {
        threads_.emplace_back([this, share, callers_arithmetic] {
          std::fesetenv(&callers_arithmetic);
          set_thread_budget(share);
          work();
        });
      }
    } catch (const std::system_error&) {
      if (threads_.empty()) throw std::bad_alloc();  // otherwise fewer threads do the same job
    }
  }

  // Calls `tick` at each interval until the job ends. Folding pauses during the call.
  void supervise(const Tick& tick) {
    const auto is_over = [&] { return stop_ || folded_ == blocks_; };
    std::unique_lock lock(mutex_);
    while (!has_ended_.wait_for(lock, kTickInterval, is_over)) {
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
        Block block{first_unit(index), first_unit(index + 1), schedule_.isa, {}};
        worker(block);
        const std::lock_guard lock(mutex_);
        waiting_cells_ += waiting_cost(block.partial);
        waiting_.emplace(index, std::move(block.partial));
        fold_ready();
      }
    } catch (...) {
      fail();
    }
  }

  // Sets `index` to the next block. False if there is none, or the job has been stopped.
  bool claim(std::size_t& index) {
    std::unique_lock lock(mutex_);
    has_room_.wait(lock, [&] { return stop_ || waiting_cells_ <= kMostWaiting; });
    if (stop_ || claimed_ == blocks_) return false;
    index = claimed_++;
    return true;
  }

  // Folds the waiting blocks whose turn has come. The caller holds the lock.
  void fold_ready() {
    while (!paused_ && !stop_ && !waiting_.empty() && waiting_.begin()->first == folded_) {
      auto next = waiting_.extract(waiting_.begin());
      waiting_cells_ -= waiting_cost(next.mapped());
      fold_(next.mapped());
      ++folded_;
    }
    has_room_.notify_all();
    if (folded_ == blocks_) has_ended_.notify_all();
  }

  // Called in a catch block: keeps the first exception, and stops all threads.
  void fail() {
    const std::lock_guard lock(mutex_);
    if (!error_) error_ = std::current_exception();
    stop_ = true;
    has_room_.notify_all();
    has_ended_.notify_all();
  }

  std::size_t first_unit(std::size_t block) const {
    return block < blocks_ ? schedule_.first + block * schedule_.grain : schedule_.last;
  }

  const Job& job_;
  const Schedule& schedule_;
  const Fold& fold_;
  std::vector<std::thread> threads_;
  std::atomic<bool> stop_ = false;

  std::mutex mutex_;  // guards all below
  std::condition_variable has_room_;
  std::condition_variable has_ended_;
  std::size_t blocks_;  // in all
  std::size_t claimed_ = 0;
  std::size_t folded_ = 0;
  std::size_t waiting_cells_ = 0;
  std::map<std::size_t, Partial> waiting_;  // by block
  bool paused_ = false;
  std::exception_ptr error_;
};

// Work for one thread stays on the caller's, since starting another takes longer than a small job.
// The kernel's own calls of check_stop() then give the ticks.
void run_here(const Job& job, const Schedule& schedule, const Fold& fold, const Tick& tick) {
  using Clock = std::chrono::steady_clock;
  std::size_t done = schedule.first;
  auto next_tick = Clock::now() + kTickInterval;
  const StopCheck* outer = current_stop_check;
  const StopCheck tick_if_due = [&] {
    if (Clock::now() < next_tick) return;
    const StopScope callers_scope(outer);
    tick(done);
    next_tick = Clock::now() + kTickInterval;
  };
  const StopScope scope(&tick_if_due);
  const Worker worker = job.make_worker();
  while (done < schedule.last) {
    check_stop();
    Block block{done, done + std::min(schedule.grain, schedule.last - done), schedule.isa, {}};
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
  const Job job = make_job({parts, 0}, [&](Block& block) { body(block.first); });
  const Schedule thread_each{
      .first = 0, .last = parts, .grain = 1, .threads = parts, .isa = Isa::baseline};
  const auto fold_nothing = [](Partial&) {};
  run(job, thread_each, fold_nothing, [](std::size_t) { check_stop(); });
}

std::vector<double> compute(const Job& job, Isa isa, std::size_t threads, std::size_t grain) {
  std::vector<double> result(job.shape.size);
  const auto fold = [&](Partial& partial) { add_to(result, partial); };
  run(job, {0, job.shape.units, grain, threads, isa}, fold, [](std::size_t) {});
  return result;
}

}  // namespace netsway
