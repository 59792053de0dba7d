// Vector extensions have no gather, so this uses intrinsics. A masked one takes a short row whole,
// with no branch on its length to mispredict.
#include "myerson/wide.hpp"

#if defined(__AVX2__) && !defined(NETSWAY_PLAIN_LOOPS)
#include <immintrin.h>
#endif

namespace netsway::NETSWAY_ISA {

std::int32_t sum_of_positives(const std::int32_t* values, const NodeId* nodes, std::size_t count) {
#if defined(__AVX2__) && !defined(NETSWAY_PLAIN_LOOPS)
  const __m256i zero = _mm256_setzero_si256(), lanes = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
  __m256i sums = zero;
  for (std::size_t i = 0; i < count; i += 8) {
    const __m256i used = _mm256_cmpgt_epi32(_mm256_set1_epi32(count - i), lanes);
    const __m256i at = _mm256_maskload_epi32(reinterpret_cast<const int*>(nodes + i), used);
    const __m256i found = _mm256_mask_i32gather_epi32(zero, values, at, used, 4);
    sums = _mm256_add_epi32(sums, _mm256_max_epi32(found, zero));
  }
  __m128i sum = _mm_add_epi32(_mm256_castsi256_si128(sums), _mm256_extracti128_si256(sums, 1));
  sum = _mm_add_epi32(sum, _mm_unpackhi_epi64(sum, sum));
  return _mm_cvtsi128_si32(sum) + _mm_extract_epi32(sum, 1);
#else
  std::int32_t sum = 0;
  for (std::size_t i = 0; i < count; ++i) sum += values[nodes[i]] > 0 ? values[nodes[i]] : 0;
  return sum;
#endif
}

}  // namespace netsway::NETSWAY_ISA
