// Local maxima of the influence kept within two sides (formula 15), by steepest ascent.
//
// field[v] is v's tie to the inside less its tie to the outside, so a move's gain is field times a
// sign, and a move updates it with one row. On a large graph most random splits collapse into the
// undivided network, so most starts there are the nodes closest to a random one. Moving such a
// neighbourhood across a known division finds the divisions near it.
#include <cmath>
#include <limits>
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

// On a graph of more nodes than this, a split at random nearly always collapses. So only one start
// in kRarely is of that kind, and not one in kOften.
constexpr std::size_t kManyNodes = 500;
constexpr std::size_t kRarely = 32;
constexpr std::size_t kOften = 2;

constexpr double kLargestInfluence = 1e290;  // so that the sum of a row stays finite
constexpr double kLargestStrength = 1e308;
constexpr std::size_t kStartLimit = std::size_t{1} << 32;

// Rounds away the last kDroppedBits, unless that would leave nothing of the tie.
double rounded(double tie) {
  constexpr std::uint64_t kHalf = 1 << (kDroppedBits - 1);
  const auto bits = std::bit_cast<std::uint64_t>(tie);
  const std::uint64_t kept = ((bits + kHalf) >> kDroppedBits) << kDroppedBits;
  if (kept == 0) return tie;
  return std::bit_cast<double>(kept);
}

// In single precision a graph is so large that a start of many nodes takes seconds to collapse.
constexpr double kLargestSingleStart = 400;

// Node v's ties as doubles. Singles are copied into `widened` for that.
const double* row_of(const Ties& ties, std::size_t v, std::vector<double>& widened) {
  if (ties.single.empty()) return &ties.matrix[v * ties.n];
  const float* row = &ties.single[v * ties.n];
  widened.assign(row, row + ties.n);
  return widened.data();
}

struct Problem {
  std::shared_ptr<const Ties> ties;
  std::vector<std::uint32_t> starts;
  std::uint64_t seed;
  std::vector<double> strength = {};  // the sum of each node's ties
};

// A unit is a start: first the given ones, then the random ones.
class Climber {
 public:
  explicit Climber(const Problem& problem)
      : problem_(problem),
        n_(problem.ties->n),
        side_cells_(tiles_of(n_, kPerCell)),
        given_starts_(problem.starts.size() / side_cells_),
        field_(n_),
        sign_(n_),
        nodes_(n_) {}

  void operator()(Block& block) {
    const auto out = block.own_output(side_cells_ + 1);
    for (std::size_t start = block.first; start < block.last; ++start) {
      std::ranges::fill(sign_, 1);
      if (start < given_starts_) {
        unpack(start);
      } else {
        draw(start);
      }
      climb(block.isa);
      const auto division = out.subspan((start - block.first) * (side_cells_ + 1), side_cells_ + 1);
      const auto side = division.first(side_cells_);
      double& cut = division.back();
      for (std::size_t v = 0; v < n_; ++v) {
        if (sign_[v] > 0) continue;
        side[v / kPerCell] += 1u << (v % kPerCell);
        cut += (problem_.strength[v] - field_[v]) / 2;
      }
    }
  }

 private:
  const double* row(std::size_t v) { return row_of(*problem_.ties, v, widened_); }

  // Puts the nodes of a given start inside.
  void unpack(std::size_t start) {
    const std::uint32_t* side = &problem_.starts[start * side_cells_];
    for (std::size_t v = 0; v < n_; ++v)
      if ((side[v / kPerCell] >> (v % kPerCell)) & 1) sign_[v] = -1;
  }

  // Makes a random start: a split at random, or a neighbourhood moved to the other side.
  void draw(std::size_t start) {
    Random random(problem_.seed, start);
    const bool is_single = !problem_.ties->single.empty();
    const std::size_t split_one_in = n_ > kManyNodes ? kRarely : kOften;
    if (given_starts_ > 0) {
      unpack(random.below(given_starts_));
    } else if (!is_single && start % split_one_in == 0) {
      for (double& sign : sign_) sign = random.uniform() < 0.5 ? -1 : 1;
      return;
    }
    const std::size_t centre = random.below(n_);
    // Up to half of the nodes move, or a quarter from a given side. Each order of size is as
    // likely.
    double most = given_starts_ > 0 ? n_ / 4.0 : n_ / 2.0;
    if (is_single) most = std::min(most, kLargestSingleStart);
    const auto size = static_cast<std::size_t>(std::pow(most, random.uniform()));
    const double* ties = row(centre);
    std::vector<double>& closeness = field_;  // which climb() sets afresh
    for (std::size_t v = 0; v < n_; ++v) closeness[v] = ties[v] / std::sqrt(problem_.strength[v]);
    std::iota(nodes_.begin(), nodes_.end(), 0);
    std::ranges::nth_element(nodes_, nodes_.begin() + size, [&](NodeId a, NodeId b) {
      if (closeness[a] != closeness[b]) return closeness[a] > closeness[b];
      return a < b;
    });
    sign_[centre] = -sign_[centre];
    for (std::size_t k = 0; k < size; ++k) sign_[nodes_[k]] = sign_[centre];
  }

  void climb(Isa isa) {
    for (std::size_t v = 0; v < n_; ++v) field_[v] = -problem_.strength[v];
    for (std::size_t v = 0; v < n_; ++v) {
      if (sign_[v] > 0) continue;
      steps_.add(n_);
      wide::add_scaled[isa](field_.data(), row(v), 2, n_);
    }
    // One pass adds the last move to the field and finds the next. The first has none to add.
    double factor = 0;
    std::size_t v = 0;
    while (true) {
      v = wide::move_and_pick[isa](field_.data(), row(v), factor, sign_.data(), n_);
      if (!improves(v)) {  // the best gain may be a heavy node's rounding error
        v = 0;
        while (v < n_ && !improves(v)) ++v;
        if (v == n_) return;
      }
      factor = 2 * sign_[v];
      sign_[v] = -sign_[v];
      steps_.add(n_);
    }
  }

  bool improves(std::size_t v) const {
    return field_[v] * sign_[v] > kLeastGain * problem_.strength[v];
  }

  const Problem& problem_;
  std::size_t n_;
  std::size_t side_cells_;
  std::size_t given_starts_;
  std::vector<double> field_;
  std::vector<double> sign_;  // -1 inside, and 1 outside
  std::vector<double> widened_;
  std::vector<NodeId> nodes_;
  Steps steps_;
};

}  // namespace

// Adds the transpose and clears the diagonal, in tiles that fit the cache.
Ties ties_of(std::size_t n, std::vector<double> matrix) {
  constexpr std::size_t kTile = 32;
  require(n < kNodeLimit && matrix.size() == n * n, "the matrix must be square");
  require_within(matrix, 0.0, kLargestInfluence, "bad influence");
  for (std::size_t top = 0; top < n; top += kTile) {
    check_stop();
    for (std::size_t j = top; j < n; ++j) {
      for (std::size_t i = top; i < std::min(top + kTile, j + 1); ++i) {
        const double tie = i == j ? 0 : rounded(matrix[i * n + j] + matrix[j * n + i]);
        matrix[i * n + j] = matrix[j * n + i] = tie;
      }
    }
  }
  return {n, std::move(matrix)};
}

Ties single_ties(std::size_t n) {
  require(n < kNodeLimit, "too many nodes");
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
  const std::size_t n = ties.n;
  const std::size_t parts = parts_for(n * n);
  require(ties.single.size() == n * n, "bad sizes");
  float* cells = ties.single.data();
  for_parts(parts, [&](std::size_t part) {
    for (std::size_t top = part * kTile; top < n; top += parts * kTile) {
      check_stop();
      for (std::size_t j = top; j < n; ++j) {
        for (std::size_t i = top; i < std::min(top + kTile, j + 1); ++i) {
          const float tie = i == j ? 0 : cells[i * n + j] + cells[j * n + i];
          cells[i * n + j] = cells[j * n + i] = tie;
        }
      }
    }
  });
}

Job climb_divisions(std::shared_ptr<const Ties> ties, std::vector<std::uint32_t> starts,
                    std::size_t random_starts, std::uint64_t seed) {
  const std::size_t n = ties->n;
  const std::size_t cells = tiles_of(n, kPerCell);
  require(
      n >= 2 && (ties->matrix.size() + ties->single.size()) / n == n && starts.size() % cells == 0,
      "bad sizes");
  require(random_starts < kStartLimit, "too many starts");
  const std::size_t units = starts.size() / cells + random_starts;
  Problem problem{std::move(ties), std::move(starts), seed};
  std::vector<double> widened;
  for (std::size_t v = 0; v < n; ++v) {
    check_stop();
    const double* row = row_of(*problem.ties, v, widened);
    problem.strength.push_back(std::reduce(row, row + n));
  }
  require_within(problem.strength, std::numeric_limits<double>::denorm_min(), kLargestStrength,
                 "every node needs a tie");
  return make_job<Climber>({units, units * (cells + 1)}, std::move(problem));
}

}  // namespace netsway
