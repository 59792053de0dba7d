// What all the bindings share: arrays as vectors, and calls that Ctrl-C can stop.
#pragma once

#include <pybind11/native_enum.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/typing.h>

#include <optional>

#include "runtime/memory.hpp"
#include "runtime/scheduler.hpp"

namespace py = pybind11;
using namespace py::literals;

// Arguments are copied, so no Python thread can change them after they are checked.
template <class T>
  requires std::is_arithmetic_v<T>
struct pybind11::detail::type_caster<std::vector<T>> {
  PYBIND11_TYPE_CASTER(std::vector<T>,
                       io_name("numpy.typing.ArrayLike", "numpy.typing.NDArray[typing.Any]"));

  bool load(handle source, bool) {
    const auto array = array_t<T, array::c_style | array::forcecast>::ensure(source);
    if (!array) return false;
    netsway::reserve_large(value, array.size());
    value.assign(array.data(), array.data() + array.size());
    return true;
  }

  static handle cast(std::vector<T> values, return_value_policy, handle) {
    auto* kept = new std::vector<T>(std::move(values));
    const capsule owner(kept, [](void* p) { delete static_cast<std::vector<T>*>(p); });
    return array_t<T>(kept->size(), kept->data(), owner).release();
  }
};

// Not copied, so only for functions that read each item once.
template <class T>
struct pybind11::detail::type_caster<std::span<const T>> {
  PYBIND11_TYPE_CASTER(std::span<const T>, const_name("numpy.typing.ArrayLike"));

  bool load(handle source, bool) {
    const auto array = array_t<T, array::c_style | array::forcecast>::ensure(source);
    if (!array) return false;
    value = {array.data(), static_cast<std::size_t>(array.size())};
    owner = array;
    return true;
  }

  object owner;
};

namespace netsway {
class Csr;
struct Summary;
struct Precision;
struct CascadeRule;
struct SpreadingModel;
struct SharedTies;
struct Geodesics;
struct Summand;
struct Sample;
struct PathSearch;
struct Contagion;
struct Scenarios;
struct CappedSystem;
class Scanner;
class RowSums;
class StopSwitch;

// The classes that Python holds, which get the guarded caster below.
template <class T, class... Others>
inline constexpr bool kAmong = (std::is_same_v<T, Others> || ...);
template <class T>
concept Bound = kAmong<T, Job, Csr, Summary, Precision, CascadeRule, SpreadingModel, SharedTies,
                       Geodesics, Summand, Sample, PathSearch, Contagion, Scenarios, CappedSystem,
                       Scanner, RowSums, StopSwitch>;
}  // namespace netsway

// pybind11 would hand over raw memory for an object made by __new__ alone.
template <netsway::Bound T>
struct pybind11::detail::type_caster<T> : type_caster_base<T> {
  bool load(handle source, bool convert) {
    if (!PyObject_TypeCheck(source.ptr(), this->typeinfo->type)) return false;
    auto* wrapper = reinterpret_cast<instance*>(source.ptr());
    const bool was_initialised = wrapper->get_value_and_holder(this->typeinfo).holder_constructed();
    return was_initialised && type_caster_base<T>::load(source, convert);
  }
};

namespace netsway {

// Runs a job without the GIL. Every 50 ms it takes the GIL, checks for signals and calls `tick`.
void run_released(const Job& job, const Schedule& schedule, const Fold& fold,
                  const Tick& tick = nullptr);

// Calls call(context) as such a job. It is no template, which would be compiled for every kernel.
void call_released(void (*call)(void*), void* context);

// Returns function(), which runs without the GIL and can be stopped by Ctrl-C.
template <class Function>
auto interruptibly(Function function) {
  std::optional<decltype(function())> result;
  auto call = [&] { result.emplace(function()); };
  call_released([](void* context) { (*static_cast<decltype(call)*>(context))(); }, &call);
  return std::move(*result);
}

// Binds a function that is called in that way. `names` are those of its arguments.
template <class Result, class... Args, class... Names>
void def_kernel(py::module_& m, const char* name, Result (*kernel)(Args...), Names... names) {
  m.def(
      name,
      [kernel](Args... args) {
        return interruptibly([&] { return kernel(std::forward<Args>(args)...); });
      },
      names...);
}

// A struct of arguments, constructed from its fields in order. It pickles, to reach a cluster.
template <class Record, class... Fields>
void def_record(py::module_& m, const char* name, Fields Record::*... fields) {
  py::classh<Record>(m, name)
      .def(py::init([](Fields... values) { return Record{std::move(values)...}; }))
      .def("__reduce__", [fields...](const Record& record) {
        return py::tuple(
            py::make_tuple(py::type::of<Record>(), py::make_tuple(Fields(record.*fields)...)));
      });
}

void register_runtime(py::module_& m);
void register_graph(py::module_& m);
void register_text(py::module_& m);
void register_lric(py::module_& m);
void register_spreading(py::module_& m);
void register_myerson(py::module_& m);
void register_distance(py::module_& m);
void register_epidemic(py::module_& m);
void register_shocks(py::module_& m);

}  // namespace netsway
