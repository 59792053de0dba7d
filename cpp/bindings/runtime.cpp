#include <atomic>
#include <thread>

#include "bindings/common.hpp"
#include "runtime/random.hpp"
#include "runtime/require.hpp"
#include "runtime/stop.hpp"

namespace netsway {
namespace {

// Python ends a daemon thread that asks for the GIL during shutdown by unwinding it, which C++
// destructors would turn into an abort. Such a thread sleeps instead, until the process exits.
void take_gil(PyThreadState* state) {
  try {
    PyEval_RestoreThread(state);
  } catch (...) {
    for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
  }
}

// Calls `clean_up` after `function`, even if that throws.
template <class Function>
void call_then(Function function, std::function<void()> clean_up) {
  try {
    function();
  } catch (...) {
    clean_up();
    throw;
  }
  clean_up();
}

// In (0, 1): the midpoints of 2^52 equal steps.
std::vector<double> uniform_numbers(std::uint64_t seed, std::uint64_t stream, std::size_t count) {
  Random random(seed, stream);
  std::vector<double> numbers(count);
  constexpr int kDroppedBits = 64 - 52;
  for (double& number : numbers) {
    const auto step = static_cast<std::int64_t>(random.bits() >> kDroppedBits);
    number = (step + 0.5) * 0x1p-52;
  }
  return numbers;
}

using OnTick = py::typing::Callable<void(int)>;
using Doubles = py::array_t<double, py::array::c_style>;
using Pieces = py::typing::List<py::typing::Tuple<int, std::vector<double>>>;

// Adds the job's output to `result`, from unit `first` on.
void fold_into(const Job& job, Doubles result, std::size_t first, std::size_t grain,
               std::size_t threads, Isa isa, const OnTick& tick) {
  const std::span<double> cells(result.mutable_data(), result.size());
  run_released(
      job, {first, job.shape.units, grain, threads, isa},
      [&](Partial& partial) { add_to(cells, partial); }, [&](std::size_t done) { tick(done); });
}

// The output of some of the job's units, as (offset, values) in block order.
Pieces pieces_of(const Job& job, std::size_t first, std::size_t last, std::size_t grain,
                 std::size_t threads, Isa isa, const OnTick& tick) {
  Partial all;
  run_released(
      job, {first, last, grain, threads, isa},
      [&](Partial& partial) { std::ranges::move(partial, std::back_inserter(all)); },
      [&](std::size_t done) { tick(done); });
  Pieces pieces;
  for (Piece& piece : all) pieces.append(py::make_tuple(piece.offset, std::move(piece.values)));
  return pieces;
}

}  // namespace

// Signals reach only Python's main thread. This ends the kernels that its other threads call.
class StopSwitch {
 public:
  py::object call(const py::function& function) const {
    const StopCheck check = [this] {
      if (is_set_) throw Stopped{};
    };
    const StopScope scope(&check);
    return function();
  }
  void set() { is_set_ = true; }
  bool is_set() const { return is_set_; }

 private:
  std::atomic<bool> is_set_ = false;
};

void run_released(const Job& job, const Schedule& schedule, const Fold& fold, const Tick& tick) {
  PyThreadState* state = PyEval_SaveThread();
  const auto with_gil = [&](std::size_t done) {
    check_stop();
    take_gil(state);
    call_then(
        [&] {
          if (PyErr_CheckSignals() != 0) throw py::error_already_set();
          if (tick) tick(done);
        },
        PyEval_SaveThread);
  };
  call_then([&] { run(job, schedule, fold, with_gil); }, [&] { take_gil(state); });
}

void call_released(void (*call)(void*), void* context) {
  const Job job = make_job({1, 0}, [=](Block&) { call(context); });
  const Schedule one_unit{.first = 0, .last = 1, .grain = 1, .threads = 1, .isa = Isa::baseline};
  run_released(job, one_unit, [](Partial&) {});
}

void register_runtime(py::module_& m) {
  py::native_enum<Isa>(m, "Isa", "enum.Enum")
      .value("baseline", Isa::baseline)
      .value("avx2", Isa::avx2)
      .value("avx512", Isa::avx512)
      .finalize();
  py::register_exception<OverBudget>(m, "OverBudget", PyExc_RuntimeError);
  py::register_exception<Stopped>(m, "Stopped", PyExc_BaseException);
  py::classh<StopSwitch>(m, "StopSwitch")
      .def(py::init<>())
      .def("call", &StopSwitch::call, "function"_a)
      .def("set", &StopSwitch::set)
      .def("is_set", &StopSwitch::is_set);
  def_kernel(m, "uniform_numbers", &uniform_numbers, "seed"_a, "stream"_a, "count"_a);
  m.def("cpu_supports", &cpu_supports, "isa"_a);

  m.def("thread_budget", &thread_budget);
  m.def("set_thread_budget", &set_thread_budget, "threads"_a);
  m.def("set_default_thread_budget", &set_default_thread_budget, "threads"_a);

  py::classh<Job>(m, "Job")
      .def_property_readonly("units", [](const Job& job) { return job.shape.units; })
      .def_property_readonly("size", [](const Job& job) { return job.shape.size; })
      .def_property_readonly("shared", [](const Job& job) { return job.shape.shared; })
      .def("fold_into", &fold_into, "result"_a.noconvert(), "first"_a, "grain"_a, "threads"_a,
           "isa"_a, "tick"_a)
      .def("pieces", &pieces_of, "first"_a, "last"_a, "grain"_a, "threads"_a, "isa"_a, "tick"_a);
}

}  // namespace netsway
