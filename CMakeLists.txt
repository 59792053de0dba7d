cmake_minimum_required(VERSION 3.20...4.0)
project(netsway LANGUAGES CXX)

option(NETSWAY_PYTHON "Build the Python module" ON)
option(NETSWAY_TESTS "Build the C++ tests (needs doctest)" OFF)
option(NETSWAY_BENCHMARKS "Build the C++ benchmarks (needs Google Benchmark)" OFF)
option(NETSWAY_WERROR "Treat warnings as errors" OFF)
option(NETSWAY_PLAIN_LOOPS "Use no vector extensions, as with a compiler that lacks them" OFF)
set(NETSWAY_WINDOWS_PYTHON "" CACHE PATH "The folder of a Python for Windows, to build for it elsewhere")
set(NETSWAY_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

include_directories(cpp)
set(instruction_sets baseline)
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang" AND NOT MSVC)
  add_compile_options(-Wall -Wextra -Wshadow $<$<BOOL:${NETSWAY_WERROR}>:-Werror>)
  # ARM would fuse a * b + c by default, and so round differently from the baseline on x86.
  add_compile_options(-ffp-contract=off)
  # Ask the compiler, since the machine that builds may be of another kind than the one that runs.
  include(CheckCXXSymbolExists)
  check_cxx_symbol_exists(__x86_64__ "" NETSWAY_TARGET_IS_X86)
  if(NETSWAY_TARGET_IS_X86 AND NOT NETSWAY_PLAIN_LOOPS)
    add_compile_definitions(NETSWAY_X86)
    list(APPEND instruction_sets avx2 avx512)
  endif()
elseif(MSVC)
  add_compile_options(/utf-8 /bigobj)
  add_compile_definitions(NOMINMAX)
endif()
# On Windows the C++ runtime goes into the module. The user may have none, or another package may
# have loaded an older msvcp140.dll, beside which std::mutex crashes (microsoft/STL 4730).
set(CMAKE_MSVC_RUNTIME_LIBRARY "MultiThreaded$<$<CONFIG:Debug>:Debug>")
if(MINGW)
  add_link_options(-static)
  add_compile_options(-Wa,-mbig-obj)
endif()
if(NETSWAY_PLAIN_LOOPS)
  add_compile_definitions(NETSWAY_PLAIN_LOOPS)
endif()
if(NETSWAY_SANITIZE)
  add_compile_options(-fsanitize=${NETSWAY_SANITIZE} -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${NETSWAY_SANITIZE})
endif()

add_library(netsway_core STATIC
  cpp/runtime/isa.cpp cpp/runtime/scheduler.cpp
  cpp/graph/build.cpp cpp/graph/csr.cpp cpp/graph/from_edges.cpp cpp/graph/probes.cpp
  cpp/graph/algebra.cpp cpp/graph/peeling.cpp cpp/graph/shells.cpp cpp/graph/triangles.cpp
  cpp/text/grouping.cpp cpp/text/row_sums.cpp cpp/text/scanner.cpp
  cpp/lric/best_paths.cpp cpp/lric/cascade.cpp cpp/lric/credits.cpp cpp/lric/direct.cpp
  cpp/lric/group_halving.cpp cpp/lric/group_listing.cpp cpp/lric/group_sampling.cpp
  cpp/lric/groups.cpp cpp/lric/lone_paths.cpp
  cpp/lric/pagerank.cpp cpp/lric/path_sums.cpp cpp/lric/voters.cpp
  cpp/spreading/divisions.cpp cpp/spreading/slices.cpp cpp/spreading/simple_paths.cpp
  cpp/spreading/census.cpp cpp/spreading/walks.cpp
  cpp/myerson/coalitions.cpp cpp/myerson/descents.cpp cpp/myerson/path_counts.cpp cpp/myerson/walks.cpp
  cpp/distance/attraction.cpp cpp/distance/flow.cpp cpp/distance/geodesics.cpp cpp/distance/hops.cpp
  cpp/distance/contraction.cpp cpp/distance/path_samples.cpp cpp/distance/sampled_sums.cpp
  cpp/epidemic/cascades.cpp cpp/epidemic/outbreaks.cpp cpp/epidemic/reach_counts.cpp
  cpp/epidemic/seeds.cpp cpp/epidemic/blockers.cpp cpp/epidemic/dismantling.cpp
  cpp/shocks/lowering.cpp cpp/shocks/rounds.cpp cpp/shocks/settling.cpp)
# Parsing these is most of the time that a small file takes to compile.
target_precompile_headers(netsway_core PRIVATE
  <algorithm> <atomic> <cmath> <functional> <memory> <numeric> <optional> <queue> <span>
  <stdexcept> <string> <vector>)
find_package(Threads REQUIRED)
target_link_libraries(netsway_core PUBLIC Threads::Threads)

# The same sources once for each instruction set; see cpp/runtime/isa.hpp.
set(avx2_flags -mavx2 -mfma -mpopcnt -mbmi -ffp-contract=fast)
if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC does not align the stack for AVX on Windows (its bug 54412).
  list(APPEND avx2_flags -Wa,-muse-unaligned-vector-move)
endif()
set(avx512_flags ${avx2_flags} -mavx512f -mavx512dq -mavx512vl -mavx512bw)
foreach(isa IN LISTS instruction_sets)
  add_library(netsway_${isa} OBJECT
    cpp/runtime/wide.cpp cpp/lric/wide.cpp cpp/spreading/wide.cpp cpp/distance/wide.cpp
    cpp/shocks/wide.cpp)
  target_compile_definitions(netsway_${isa} PRIVATE NETSWAY_ISA=${isa})
  target_compile_options(netsway_${isa} PRIVATE ${${isa}_flags})
  target_sources(netsway_core PRIVATE $<TARGET_OBJECTS:netsway_${isa}>)
endforeach()

if(NETSWAY_PYTHON)
  set(bindings
    cpp/bindings/module.cpp cpp/bindings/runtime.cpp cpp/bindings/graph.cpp cpp/bindings/text.cpp
    cpp/bindings/lric.cpp cpp/bindings/spreading.cpp cpp/bindings/myerson.cpp
    cpp/bindings/distance.cpp cpp/bindings/epidemic.cpp cpp/bindings/shocks.cpp)
  if(NETSWAY_WINDOWS_PYTHON)
    # That Python cannot be run here, so its headers and its DLL are named outright.
    set(PYBIND11_NOPYTHON ON)
    find_package(pybind11 3 CONFIG REQUIRED)
    file(GLOB python_dll "${NETSWAY_WINDOWS_PYTHON}/python3[0-9][0-9].dll")
    add_library(_core MODULE ${bindings})
    set_target_properties(_core PROPERTIES PREFIX "" SUFFIX .pyd)
    target_compile_definitions(_core PRIVATE MS_WIN64)
    target_include_directories(_core SYSTEM PRIVATE "${NETSWAY_WINDOWS_PYTHON}/include")
    target_link_libraries(_core PRIVATE pybind11::headers ${python_dll})
  else()
    set(PYBIND11_FINDPYTHON ON)
    find_package(pybind11 3 CONFIG REQUIRED)
    pybind11_add_module(_core NO_EXTRAS ${bindings})
  endif()
  # One unit parses pybind11 once, which more than halves the time to install.
  set_target_properties(_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  # The bindings only pass arguments on, so they are not worth optimising hard.
  target_compile_options(_core PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-O1>)
  target_link_libraries(_core PRIVATE netsway_core)
  install(TARGETS _core DESTINATION netsway)
endif()

if(NETSWAY_TESTS)
  find_path(DOCTEST_FOLDER doctest/doctest.h REQUIRED)
  add_executable(core_tests tests/cpp/test_runtime.cpp tests/cpp/test_kernels.cpp)
  target_include_directories(core_tests PRIVATE tests/cpp)
  target_include_directories(core_tests SYSTEM PRIVATE ${DOCTEST_FOLDER})
  target_link_libraries(core_tests PRIVATE netsway_core)
endif()

if(NETSWAY_BENCHMARKS)
  find_package(benchmark REQUIRED)
  add_executable(core_benchmarks bench/kernels.cpp)
  target_include_directories(core_benchmarks PRIVATE tests/cpp)
  target_link_libraries(core_benchmarks PRIVATE netsway_core benchmark::benchmark)
endif()
