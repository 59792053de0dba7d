// Arrays laid out for the caches.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace netsway {

// Random access to a large array is bound by the translation of addresses, unless its pages are
// huge.
inline void advise_huge_pages([[maybe_unused]] void* data, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kLeastBytes = 4 << 20;
  constexpr std::uintptr_t kPageBytes = 4096;
  if (bytes < kLeastBytes) return;
  const auto page_start = reinterpret_cast<std::uintptr_t>(data) / kPageBytes * kPageBytes;
  madvise(reinterpret_cast<void*>(page_start), bytes, MADV_HUGEPAGE);
#endif
}

template <class T>
void reserve_large(std::vector<T>& values, std::size_t size) {
  values.reserve(size);
  advise_huge_pages(values.data(), size * sizeof(T));
}

template <class T>
std::vector<T> large_vector(std::size_t size) {
  std::vector<T> values;
  reserve_large(values, size);
  values.resize(size);
  return values;
}

// Its pages are first touched by whichever thread fills them.
template <class T>
std::unique_ptr<T[]> uninitialized_array(std::size_t size) {
  std::unique_ptr<T[]> values(new T[size]);
  advise_huge_pages(values.get(), size * sizeof(T));
  return values;
}

inline void prefetch([[maybe_unused]] const void* address) {
#ifdef __GNUC__
  __builtin_prefetch(address);
  asm volatile("");  // or GCC deletes a caller that does nothing else
#endif
}

template <class T>
struct CacheLineAllocator {
  using value_type = T;
  static constexpr std::align_val_t kLine{64};

  CacheLineAllocator() = default;
  template <class U>
  CacheLineAllocator(const CacheLineAllocator<U>&) {}

  T* allocate(std::size_t n) {
    void* data = ::operator new(n * sizeof(T), kLine);
    advise_huge_pages(data, n * sizeof(T));
    return static_cast<T*>(data);
  }
  void deallocate(T* p, std::size_t) { ::operator delete(p, kLine); }
  bool operator==(const CacheLineAllocator&) const = default;
};

// Starts on a cache line, so that no row of lanes straddles two.
template <class T>
using Aligned = std::vector<T, CacheLineAllocator<T>>;

}  // namespace netsway
