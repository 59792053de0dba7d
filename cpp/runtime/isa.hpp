// Run-time choice of instruction set.
//
// Each folder's wide.cpp is compiled once per set, into a namespace named after the set. Its
// wide.hpp declares the functions with NETSWAY_WIDE, and a kernel calls wide::name[isa](...).
#pragma once

#include <cstddef>

namespace netsway {

enum class Isa { baseline, avx2, avx512 };

bool cpu_supports(Isa isa);

// One function's versions, in the order of Isa.
template <class Function>
struct PerIsa {
  Function* versions[3];
  Function* operator[](Isa isa) const { return versions[static_cast<int>(isa)]; }
};

}  // namespace netsway

#ifdef NETSWAY_X86
#define NETSWAY_VERSIONS(name) baseline::name, avx2::name, avx512::name
#else
#define NETSWAY_VERSIONS(name) baseline::name, baseline::name, baseline::name
#endif

// Declares a function in each set's namespace, and the table wide::name of those versions.
// clang-format off
#define NETSWAY_WIDE(result, name, ...)           \
  namespace baseline { result name(__VA_ARGS__); } \
  namespace avx2 { result name(__VA_ARGS__); }     \
  namespace avx512 { result name(__VA_ARGS__); }   \
  namespace wide { inline constexpr PerIsa<result(__VA_ARGS__)> name{{NETSWAY_VERSIONS(name)}}; }
// clang-format on
