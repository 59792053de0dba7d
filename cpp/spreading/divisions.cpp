// Local maxima of the influence kept within two sides (formula 15), by steepest ascent.
//
// field[v] is v's tie to the inside less its tie to the outside, so a move's gain is field times a
// sign, and a move updates it with one row. On a large graph most random splits collapse into the
// undivided network, so most starts there are the nodes closest to a random one. Moving such a
// neighbourhood across a known division finds the divisions near it.
#include <cmath>
#include <numeric>

#include "runtime/memory.hpp"
#include "runtime/random.hpp"
#include "runtime/require.hpp"
#include "runtime/scheduler.hpp"
#include "runtime/stop.hpp"
#include "runtime/wide.hpp"
#include "spreading/spreading.hpp"
#include "spreading/wide.hpp"

namespace netsway {
namespace {

constexpr std::size_t kPerCell = 32;  // nodes, as the bits of a whole number in a double

// The last bits of an influence depend on the instruction set. On a symmetric graph they would
// decide between equal moves, and so which divisions are found. Ties are therefore rounded; all
// that a climb does with them is to add and to double, which every instruction set does alike.
constexpr int kDroppedBits = 20;      // of 53
constexpr double kLeastGain = 5e-10;  // of a node's strength: more than that rounding can explain

// On a larger graph a split at random nearly always collapses, so few starts are of that kind.
constexpr std::size_t kManyNodes = 500, kRarely = 32, kOften = 2;

double rounded(double tie) {
  const auto bits = std::bit_cast<std::uint64_t>(tie);
  const std::uint64_t kept = (bits + (1 << (kDroppedBits - 1))) >> kDroppedBits << kDroppedBits;
  return kept ? std::bit_cast<double>(kept) : tie;
}

// In single precision a graph is so large that a start of many nodes takes seconds to collapse.
constexpr double kLargestSingleStart = 400;

const double* row_of(const Ties& ties, std::size_t v, std::vector<double>& room) {
  if (ties.single.empty()) return &ties.matrix[v * ties.n];
  const float* row = &ties.single[v * ties.n];
  room.assign(row, row + ties.n);
  return room.data();
}

struct Problem {
  std::shared_ptr<const Ties> ties;
  std::vector<std::uint32_t> starts;
  std::uint64_t seed;
  std::vector<double> strength = {};
};

class Climber {
 public:
  explicit Climber(const Problem& p)
      : p_(p),
        n_(p.ties->n),
        cells_(tiles_of(n_, kPerCell)),
        given_(p.starts.size() / cells_),
        field_(n_),
        sign_(n_),
        nodes_(n_) {}

  void operator()(Block& block) {
    const auto out = block.own_output(cells_ + 1);
    for (std::size_t start = block.first; start < block.last; ++start) {
      std::ranges::fill(sign_, 1);
      start < given_ ? unpack(start) : draw(start);
      climb(block.isa);
      double* side = &out[(start - block.first) * (cells_ + 1)];
      for (std::size_t v = 0; v < n_; ++v) {
        if (sign_[v] > 0) continue;
        side[v / kPerCell] += 1u << v % kPerCell;
        side[cells_] += (p_.strength[v] - field_[v]) / 2;
      }
    }
  }

 private:
  const double* row(std::size_t v) { return row_of(*p_.ties, v, widened_); }

  void unpack(std::size_t start) {
    for (std::size_t v = 0; v < n_; ++v)
      if (p_.starts[start * cells_ + v / kPerCell] >> v % kPerCell & 1) sign_[v] = -1;
  }

  void draw(std::size_t start) {
    Random random(p_.seed, start);
    const bool is_single = !p_.ties->single.empty();
    if (given_ > 0) {
      unpack(random.below(given_));
    } else if (!is_single && start % (n_ > kManyNodes ? kRarely : kOften) == 0) {
      for (double& sign : sign_) sign = random.uniform() < 0.5 ? -1 : 1;
      return;
    }
    const std::size_t centre = random.below(n_);
    double most = n_ / (given_ ? 4.0 : 2.0);
    if (is_single) most = std::min(most, kLargestSingleStart);
    const auto size = static_cast<std::size_t>(std::pow(most, random.uniform()));
    const double* ties = row(centre);
    for (std::size_t v = 0; v < n_; ++v) field_[v] = ties[v] / std::sqrt(p_.strength[v]);
    std::iota(nodes_.begin(), nodes_.end(), 0);
    std::ranges::nth_element(nodes_, nodes_.begin() + size, [&](NodeId a, NodeId b) {
      return field_[a] != field_[b] ? field_[a] > field_[b] : a < b;
    });
    sign_[centre] = -sign_[centre];
    for (std::size_t k = 0; k < size; ++k) sign_[nodes_[k]] = sign_[centre];
  }

  void climb(Isa isa) {
    for (std::size_t v = 0; v < n_; ++v) field_[v] = -p_.strength[v];
    for (std::size_t v = 0; v < n_; ++v) {
      if (sign_[v] > 0) continue;
      steps_.add(n_);
      wide::add_scaled[isa](field_.data(), row(v), 2, n_);
    }
    double factor = 0;
    for (std::size_t v = 0;; steps_.add(n_)) {
      v = wide::move_and_pick[isa](field_.data(), row(v), factor, sign_.data(), n_);
      if (!improves(v)) {  // the best gain may be a heavy node's rounding error
        for (v = 0; v < n_ && !improves(v);) ++v;
        if (v == n_) return;
      }
      factor = 2 * sign_[v];
      sign_[v] = -sign_[v];
    }
  }

  bool improves(std::size_t v) const { return field_[v] * sign_[v] > kLeastGain * p_.strength[v]; }

  const Problem& p_;
  std::size_t n_, cells_, given_;
  std::vector<double> field_, sign_;  // the sign is -1 inside
  std::vector<double> widened_;
  std::vector<NodeId> nodes_;
  Steps steps_;
};

}  // namespace

// Adds the transpose and clears the diagonal, in tiles that fit the cache.
Ties ties_of(std::size_t n, std::vector<double> matrix) {
  constexpr std::size_t kTile = 32;
  require(n < 1u << 31 && matrix.size() == n * n, "the matrix must be square");
  require_within(matrix, 0.0, 1e290, "bad influence");
  for (std::size_t top = 0; top < n; top += kTile) {
    check_stop();
    for (std::size_t j = top; j < n; ++j)
      for (std::size_t i = top; i < std::min(top + kTile, j + 1); ++i)
        matrix[i * n + j] = matrix[j * n + i] =
            i == j ? 0 : rounded(matrix[i * n + j] + matrix[j * n + i]);
  }
  return {n, std::move(matrix)};
}

Ties single_ties(std::size_t n) {
  require(n < 1u << 31, "too many nodes");
  return {n, {}, large_vector<float>(n * n)};
}

void set_rows(Ties& ties, const std::vector<NodeId>& rows, std::span<const double> cells) {
  require(ties.single.size() == ties.n * ties.n && cells.size() == rows.size() * ties.n,
          "bad sizes");
  require_below(rows, ties.n, "no such node");
  for (std::size_t k = 0; k < rows.size(); ++k)
    std::ranges::transform(cells.subspan(k * ties.n, ties.n), &ties.single[rows[k] * ties.n],
                           [](double cell) { return static_cast<float>(cell); });
}

// A tile and its mirror image belong to one part, so the parts never meet.
void add_transpose(Ties& ties) {
  constexpr std::size_t kTile = 64;
  const std::size_t n = ties.n, parts = parts_for(n * n);
  require(ties.single.size() == n * n, "bad sizes");
  float* cells = ties.single.data();
  for_parts(parts, [&](std::size_t part) {
    for (std::size_t top = part * kTile; top < n; top += parts * kTile) {
      check_stop();
      for (std::size_t j = top; j < n; ++j)
        for (std::size_t i = top; i < std::min(top + kTile, j + 1); ++i)
          cells[i * n + j] = cells[j * n + i] = i == j ? 0 : cells[i * n + j] + cells[j * n + i];
    }
  });
}

Job climb_divisions(std::shared_ptr<const Ties> ties, std::vector<std::uint32_t> starts,
                    std::size_t random_starts, std::uint64_t seed) {
  const std::size_t n = ties->n, cells = tiles_of(n, kPerCell);
  require(
      n >= 2 && (ties->matrix.size() + ties->single.size()) / n == n && starts.size() % cells == 0,
      "bad sizes");
  require(random_starts < std::size_t{1} << 32, "too many starts");
  const std::size_t units = starts.size() / cells + random_starts;
  Problem p{std::move(ties), std::move(starts), seed};
  std::vector<double> room;
  for (std::size_t v = 0; v < n; ++v) {
    check_stop();
    const double* row = row_of(*p.ties, v, room);
    p.strength.push_back(std::reduce(row, row + n));
  }
  require_within(p.strength, 5e-324, 1e308, "every node needs a tie");
  return make_job<Climber>({units, units * (cells + 1)}, std::move(p));
}

}  // namespace netsway
