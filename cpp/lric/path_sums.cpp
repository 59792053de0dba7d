// min(1, the sum of products over all simple paths) (formula 4).
//
// A depth-first search lists the paths' beginnings, and the last four edges are summed in bulk:
// they are walks that avoid the beginning, less the few kinds of walk that revisit a node. With
// x_k the sum over simple k-edge endings, and pairs[t] and triangles[t] the sums over the 2- and
// 3-cycles through t that avoid the beginning,
//
//   x_3 = x_2 C - x_1 pairs
//   x_4 = x_3 C - x_1 triangles - (x_2 pairs - the part whose cycle uses the ending's first node)
//
// What is subtracted is a bounded multiple of what shorter paths add, so rounding stays relative.
#include <array>

#include "graph/build.hpp"
#include "lric/lric.hpp"
#include "lric/stepper.hpp"

namespace netsway {
namespace {

constexpr std::size_t kBulk = 4;              // the last edges of a path, which are not listed
constexpr std::size_t kMostBounds = 1 << 24;  // cells of the table of gains
constexpr double kLargestGain = 1e300;        // keeps a bound finite
constexpr double kMostOfAllowance = 1e-4;  // the share of the tolerance left that one cut may use
constexpr std::size_t kLengthGrowthOneIn = 8;  // trial lengths grow by 1 and this part
constexpr double kUnknown = -1;

struct Problem {
  Stepper out, in;
  Csr mutual;  // c_uv * c_vu
  std::size_t max_length;
  bool prune;
  double tolerance;
  double budget;
  Summary summary;
};

// A unit is a source.
class PathSums {
 public:
  explicit PathSums(const Problem& problem)
      : problem_(problem),
        direct_(problem.out.graph),
        endings_{SparseVector(direct_.n), SparseVector(direct_.n), SparseVector(direct_.n),
                 SparseVector(direct_.n)},
        back1_(direct_.n),
        back2_(direct_.n),
        sums_(direct_.n),
        on_path_(direct_.n),
        cycles_(direct_.n),
        all_triangles_(direct_.n, kUnknown) {
    for (NodeId t = 0; t < direct_.n; ++t)
      for (double product : problem.mutual.weights_of(t)) cycles_[t].pairs += product;
  }

  void operator()(Block& block) {
    isa_ = block.isa;
    RowWriter rows(problem_.summary, block);
    for (NodeId source = block.first; source < block.last; ++source) {
      steps_before_source_ = steps_.count();
      sums_.clear();
      // Shorter paths are cheap, and often saturate every target that longer ones could reach.
      if (problem_.prune) {
        for (std::size_t length = kBulk; length < problem_.max_length;
             length += 1 + length / kLengthGrowthOneIn)
          sum_paths(source, length);
      }
      sum_paths(source, problem_.max_length);
      for (NodeId t : sums_.support()) rows.write(source, t, std::min(sums_[t], 1.0));
    }
  }

 private:
  struct Cycles {
    double pairs = 0;           // the sum over a node's 2-cycles that avoid the path
    double lost_triangles = 0;  // the sum over its 3-cycles that meet the path
  };
  struct Frame {
    NodeId node;
    EdgeId next;
    double product;         // along the path up to the node
    std::size_t undo_size;  // when the node was entered
  };

  // Sets sums_ to the sums over the simple paths of up to `length` edges from the source.
  void sum_paths(NodeId source, std::size_t length) {
    const bool bounded = problem_.prune && length > kBulk && length * direct_.n <= kMostBounds;
    if (bounded) bound_gains(source, length);
    for (NodeId t : sums_.support())
      if (sums_[t] < 1) sums_.at(t) = 0;  // saturated targets stay so
    double may_cut = problem_.tolerance;
    enter(source, 1, length);
    while (!path_.empty()) {
      if (steps_.count() - steps_before_source_ > problem_.budget)
        throw OverBudget("too many paths");
      Frame& last = path_.back();
      if (last.next == direct_.offsets[last.node + 1]) {
        leave();
        continue;
      }
      const NodeId v = direct_.heads[last.next];
      const double product = last.product * direct_.weights[last.next++];
      if (on_path_[v]) continue;
      sums_.at(v) += product;
      const std::size_t left = length - path_.size();
      const double gain = bounded ? product * gains_[left * direct_.n + v] : 1;
      if (gain <= may_cut * kMostOfAllowance)
        may_cut -= gain;
      else
        enter(v, product, left);
    }
  }

  // gains_[k][v] bounds what up to k more edges from v can add to the unsaturated targets.
  void bound_gains(NodeId source, std::size_t length) {
    gains_.assign(length * direct_.n, 0);
    for (std::size_t k = 1; k < length; ++k) {
      steps_.add(direct_.edge_count());
      for (NodeId u = 0; u < direct_.n; ++u) {
        double gain = 0;
        direct_.for_edges(u, [&](NodeId v, double c) {
          if (v == source) return;
          const double at_v = sums_[v] < 1 ? 1 : 0;
          gain += c * (at_v + gains_[(k - 1) * direct_.n + v]);
        });
        gains_[k * direct_.n + u] = std::min(gain, kLargestGain);
      }
    }
  }

  // Adds u to the path, after which `left` edges may follow. If those are few enough they are
  // summed in bulk, and the search gets none of u's edges to follow.
  void enter(NodeId u, double product, std::size_t left) {
    steps_.add(direct_.degree(u) + kNodeSteps);
    const EdgeId next = left > kBulk ? direct_.offsets[u] : direct_.offsets[u + 1];
    path_.push_back({u, next, product, undo_.size()});
    on_path_[u] = true;
    take_first_edge(direct_, u, endings_[0]);
    if (left >= 2) step(problem_.out, endings_[0], endings_[1]);
    if (left >= 3) forget_cycles_through(u, left >= 4);
    if (left <= kBulk) add_endings(product, left);
  }

  void leave() {
    for (; undo_.size() > path_.back().undo_size; undo_.pop_back())
      cycles_[undo_.back().first] = undo_.back().second;
    on_path_[path_.back().node] = false;
    path_.pop_back();
  }

  // Takes the cycles through u, which has joined the path, out of the other nodes' sums.
  void forget_cycles_through(NodeId u, bool triangles_too) {
    const auto change = [&](NodeId t) -> Cycles& {
      undo_.emplace_back(t, cycles_[t]);
      return cycles_[t];
    };
    problem_.mutual.for_edges(u, [&](NodeId t, double product) { change(t).pairs -= product; });
    if (!triangles_too) return;
    take_first_edge(problem_.in.graph, u, back1_);
    step(problem_.in, back1_, back2_);
    for (NodeId t : back1_.support()) change(t).lost_triangles += back1_[t] * endings_[1][t];
    for (NodeId t : endings_[0].support()) change(t).lost_triangles += back2_[t] * endings_[0][t];
  }

  // Adds all simple endings of up to `edges` edges to the sums, by the formulas at the top.
  void add_endings(double product, std::size_t edges) {
    auto& [x1, x2, x3, x4] = endings_;
    if (edges >= 3) {
      step(problem_.out, x2, x3);
      for (NodeId t : x1.support()) x3.at(t) -= x1[t] * cycles_[t].pairs;
    }
    if (edges >= 4) {
      step(problem_.out, x3, x4);
      for (NodeId t : x2.support()) x4.at(t) -= x2[t] * cycles_[t].pairs;
      for (NodeId a : x1.support()) {
        x4.at(a) -= x1[a] * (triangles(a) - cycles_[a].lost_triangles);
        add_returns(a, x1[a]);
      }
    }
    for (std::size_t k = 0; k < edges; ++k) {
      for (NodeId t : endings_[k].support())
        if (endings_[k][t] > 0) sums_.at(t) += product * endings_[k][t];
    }
  }

  // The walks a, t, a, t were subtracted though x_3 never held them.
  void add_returns(NodeId a, double mass) {
    steps_.add(direct_.degree(a) * 2);  // it passes along two rows
    SparseVector& x4 = endings_.back();
    EdgeId e = direct_.offsets[a];
    problem_.mutual.for_edges(a, [&](NodeId t, double product) {
      while (direct_.heads[e] != t) ++e;
      if (!on_path_[t]) x4.at(t) += mass * direct_.weights[e] * product;
    });
  }

  // The sum over all 3-cycles through t, whatever the path. It is computed when first needed.
  double triangles(NodeId t) {
    if (all_triangles_[t] >= 0) return all_triangles_[t];
    back1_.clear();
    problem_.in.graph.for_edges(t, [&](NodeId v, double c) { back1_.at(v) = c; });
    double sum = 0;
    direct_.for_edges(t, [&](NodeId a, double first) {
      double closing = 0;
      direct_.for_edges(a, [&](NodeId b, double second) { closing += second * back1_[b]; });
      sum += first * closing;
    });
    check_stop();
    all_triangles_[t] = sum;
    return sum;
  }

  void take_first_edge(const Csr& graph, NodeId u, SparseVector& to) const {
    to.clear();
    graph.for_edges(u, [&](NodeId v, double c) {
      if (!on_path_[v]) to.at(v) = c;
    });
  }

  // to = from * matrix, without the nodes on the path.
  void step(const Stepper& matrix, const SparseVector& from, SparseVector& to) {
    matrix.step(from, to, isa_, steps_);
    for (NodeId v : to.support())
      if (on_path_[v]) to.data()[v] = 0;
  }

  const Problem& problem_;
  const Csr& direct_;
  Isa isa_ = Isa::baseline;
  std::array<SparseVector, kBulk> endings_;  // x_1 to x_4
  SparseVector back1_;                       // the walks of one edge into a node
  SparseVector back2_;                       // and of two
  SparseVector sums_;                        // by target
  std::vector<Frame> path_;
  std::vector<char> on_path_;
  std::vector<Cycles> cycles_;
  std::vector<std::pair<NodeId, Cycles>> undo_;  // earlier values of cycles_
  std::vector<double> all_triangles_;
  std::vector<double> gains_;
  Steps steps_;
  std::size_t steps_before_source_ = 0;
};

}  // namespace

Job path_sums(const Csr& direct, std::size_t max_length, bool prune, double tolerance,
              double budget, Summary summary) {
  const Shape shape = summary.shape(direct.n);
  return make_job<PathSums>(
      shape, Problem{Stepper(direct), Stepper(direct.reversed()), mutual_products(direct),
                     std::min<std::size_t>(max_length, direct.n), prune, tolerance, budget,
                     std::move(summary)});
}

}  // namespace netsway
